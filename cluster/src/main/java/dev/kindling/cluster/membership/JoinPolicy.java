package dev.kindling.cluster.membership;

import dev.kindling.protocol.Endpoint;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides how a node gets into the cluster and stays in the right one. One thread uses it, and time
 * is counted in ticks, so that a pause of this process condemns nobody.
 *
 * <p>Nodes hold nothing durable, and only drivers commit output, so a split does no harm: every
 * side downs the nodes it cannot reach, and goes on. Sides then find each other by greeting the
 * seeds and their former members, and the lesser one's nodes start again in the greater.
 */
public final class JoinPolicy {
  /** A split must be seen this often in a row, since a node that has just joined looks like one. */
  private static final int SIGHTINGS_OF_SPLIT = 6;

  /**
   * What a node knows of the cluster it is in: how many answer, the least address among them, and
   * when it was founded. The older cluster is the greater, so a seed that starts anew never
   * displaces it. The sides of a split are equally old.
   */
  record Standing(int size, String least, long founded) implements Comparable<Standing> {
    @Override
    public int compareTo(Standing other) {
      if (founded != other.founded) {
        return Long.compare(other.founded, founded);
      }
      return size != other.size ? size - other.size : other.least.compareTo(least);
    }
  }

  enum Step {
    NONE,
    JOIN,
    START_AGAIN
  }

  private final Endpoint self;
  private final Supplier<List<Endpoint>> seeds;
  private final long forgetAfter;
  private final Map<Endpoint, Long> contacts = new ConcurrentHashMap<>();
  private final Map<Endpoint, Integer> sightings = new HashMap<>();
  private long ticks;
  private long foundAt;
  private long founded = Long.MAX_VALUE;

  /** A node that names itself as a seed may start a cluster. Others wait for one. */
  public JoinPolicy(Endpoint self, Supplier<List<Endpoint>> seeds, long forgetAfter) {
    this.self = self;
    this.seeds = seeds;
    this.forgetAfter = forgetAfter;
    this.foundAt = seeds.get().equals(List.of(self)) ? 0 : Long.MAX_VALUE;
  }

  /**
   * Begins again in a new actor system. A node that has been a member may start a cluster if it
   * finds none.
   */
  public void restart() {
    sightings.clear();
    boolean alone =
        Stream.concat(contacts.keySet().stream(), seeds.get().stream()).allMatch(self::equals);
    foundAt = ticks + (alone ? 0 : NodeAgent.ticks(Duration.ofSeconds(10)));
  }

  /** Advances time, and returns the nodes outside this one's cluster that should be greeted. */
  Set<Endpoint> tick(Set<Endpoint> members) {
    ticks++;
    if (foundAt == Long.MAX_VALUE && seeds.get().contains(self)) {
      foundAt = ticks + NodeAgent.ticks(Duration.ofSeconds(5));
    }
    members.forEach(this::met);
    contacts.values().removeIf(seen -> ticks - seen > forgetAfter);
    sightings.keySet().removeAll(members);
    Set<Endpoint> strangers = new HashSet<>(contacts.keySet());
    strangers.addAll(seeds.get());
    strangers.removeAll(members);
    strangers.remove(self);
    return strangers;
  }

  /** Returns the nodes that this one has met lately. Any thread may ask. */
  public List<Endpoint> contacts() {
    return List.copyOf(contacts.keySet());
  }

  void met(Endpoint node) {
    contacts.put(node, ticks);
  }

  /** Returns whether a node that has joined no cluster should now start one. */
  boolean shouldFound() {
    return ticks >= foundAt;
  }

  /** Notes that this node starts a cluster. One that was in a cluster before carries its age on. */
  void found(long millis) {
    founded = Math.min(founded, millis);
  }

  long founded() {
    return founded;
  }

  /**
   * Takes the answer to a greeting. A standing is null for a node that is in no cluster. A busy
   * node does not start again: drivers use it whichever cluster it is in.
   */
  Step greeted(
      Endpoint other,
      @Nullable Standing theirs,
      boolean knowsUs,
      @Nullable Standing ours,
      boolean busy) {
    if (theirs != null && ours == null) {
      foundAt = Math.max(foundAt, ticks + NodeAgent.ticks(Duration.ofSeconds(10)));
      founded = theirs.founded();
      return Step.JOIN;
    }
    if (theirs == null || ours == null || knowsUs || busy || theirs.compareTo(ours) <= 0) {
      sightings.remove(other);
      return Step.NONE;
    }
    return sightings.merge(other, 1, Integer::sum) >= SIGHTINGS_OF_SPLIT
        ? Step.START_AGAIN
        : Step.NONE;
  }
}
