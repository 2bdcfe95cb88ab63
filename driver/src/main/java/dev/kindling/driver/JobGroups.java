package dev.kindling.driver;

import dev.kindling.core.KindlingException;
import dev.kindling.util.Text;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The jobs and background actions that can be cancelled, and the local properties that group them.
 */
public final class JobGroups {
  /**
   * The local property that holds a job's group. Its name is Spark's, which ported programs use.
   */
  public static final String GROUP = "spark.jobGroup.id";

  /** The local property that holds a job's description. */
  public static final String DESCRIPTION = "spark.job.description";

  /** The local property that holds a job's tags, separated by commas. */
  private static final String TAGS = "spark.job.tags";

  /** They travel with every batch of tasks, in a message of bounded size. */
  private static final int MOST_CHARACTERS = 16 << 10;

  /** Something that has begun. Closing it says that it has ended. */
  final class Member implements AutoCloseable {
    private final Map<String, String> labels = properties();
    private final Consumer<String> cancel;
    private @Nullable String reason;
    private boolean closed;

    private Member(Consumer<String> cancel) {
      this.cancel = cancel;
    }

    private synchronized void cancel(String why) {
      if (!closed) {
        reason = why;
        cancel.accept(why);
      }
    }

    /** Returns why it was cancelled, or null if it was not. */
    synchronized @Nullable String cancelled() {
      return reason;
    }

    @Override
    public synchronized void close() {
      closed = true;
      running.remove(this);
    }
  }

  private final Set<Member> running = ConcurrentHashMap.newKeySet();

  @SuppressWarnings("ThreadLocalUsage") // Each context has properties of its own.
  private final ThreadLocal<Map<String, String>> properties = new InheritableThreadLocal<>();

  /** Returns this thread's local properties, which never change once returned. */
  public Map<String, String> properties() {
    return Objects.requireNonNullElse(properties.get(), Map.of());
  }

  void setProperties(Map<String, String> all) {
    properties.set(all);
  }

  public void setProperty(String key, @Nullable String value) {
    Map<String, String> changed = new HashMap<>(properties());
    if (value == null) {
      changed.remove(key);
    } else {
      changed.put(key, value);
    }
    if (changed.entrySet().stream()
            .mapToLong(entry -> entry.getKey().length() + entry.getValue().length() + 4L)
            .sum()
        > MOST_CHARACTERS) {
      throw new IllegalArgumentException(
          "A thread's local properties may have "
              + MOST_CHARACTERS
              + " characters in all. Broadcast the value of "
              + Text.clip(key, 100)
              + " instead.");
    }
    properties.set(Map.copyOf(changed));
  }

  Member begin(Consumer<String> cancel) {
    Member member = new Member(cancel);
    running.add(member);
    return member;
  }

  /**
   * Runs work that comes before a job, such as listing a source's partitions. A cancel interrupts
   * it, and fails it even if it takes no notice.
   */
  <T extends @Nullable Object> T cancellable(Callable<T> work) throws Exception {
    Thread thread = Thread.currentThread();
    Member member = begin(reason -> thread.interrupt());
    T result;
    try (member) {
      result = work.call();
    } catch (Exception e) {
      failIfCancelled(member, e);
      throw e;
    }
    failIfCancelled(member, null);
    return result;
  }

  private static void failIfCancelled(Member ended, @Nullable Exception cause) {
    String reason = ended.cancelled();
    if (reason != null) {
      // The interrupt was the cancel's, and must not reach the caller's code.
      boolean unused = Thread.interrupted();
      throw new KindlingException(reason, cause);
    }
  }

  public void cancelGroup(String group, String reason) {
    running.stream()
        .filter(member -> group.equals(member.labels.get(GROUP)))
        .forEach(member -> member.cancel(reason));
  }

  /** Returns the tags among some local properties, as a new sorted set. */
  public static Set<String> tagsOf(Map<String, String> properties) {
    Set<String> tags = new TreeSet<>(Arrays.asList(properties.getOrDefault(TAGS, "").split(",")));
    tags.remove("");
    return tags;
  }

  /** Adds a tag to this thread's, or removes it. */
  public void setTag(String tag, boolean present) {
    requireValid(tag);
    Set<String> tags = tagsOf(properties());
    if (present ? tags.add(tag) : tags.remove(tag)) {
      setProperty(TAGS, tags.isEmpty() ? null : String.join(",", tags));
    }
  }

  public void clearTags() {
    setProperty(TAGS, null);
  }

  public void cancelTagged(String tag, String reason) {
    requireValid(tag);
    running.stream()
        .filter(member -> tagsOf(member.labels).contains(tag))
        .forEach(member -> member.cancel(reason));
  }

  private static void requireValid(@Nullable String tag) {
    if (tag == null || tag.isEmpty() || tag.contains(",")) {
      throw new IllegalArgumentException(
          "A job tag must have at least one character and no comma, but is '" + tag + "'.");
    }
  }

  public void cancelAll(String reason) {
    running.forEach(member -> member.cancel(reason));
  }
}
