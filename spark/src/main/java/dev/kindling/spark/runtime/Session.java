package dev.kindling.spark.runtime;

import static java.util.Objects.requireNonNull;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.Tuple2;
import dev.kindling.io.Connector;
import dev.kindling.util.Refusal;
import java.io.Closeable;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** SparkSession, as far as it is a way to a context and to the lines of text files. */
public final class Session implements Closeable, Serializable {
  private static final long serialVersionUID = 1;

  private static @Nullable Session active;

  private final transient @Nullable KindlingContext context;
  private final KindlingConf values;

  public Session(KindlingContext context) {
    this.context = context;
    this.values = context.getConf();
  }

  public static Builder builder() {
    return new Builder();
  }

  public static synchronized Option<Session> getActiveSession() {
    return active == null || ContextMethods.isStopped(active.sparkContext())
        ? Option.empty()
        : Option.apply(active);
  }

  public static Option<Session> getDefaultSession() {
    return getActiveSession();
  }

  public static Session active() {
    if (getActiveSession().isEmpty()) {
      throw new IllegalStateException("There is no session. Make one with builder().");
    }
    return getActiveSession().get();
  }

  private static synchronized Session open(KindlingConf conf, @Nullable KindlingContext context) {
    if (getActiveSession().isEmpty()) {
      active = new Session(context != null ? context : ContextMethods.getOrCreate(conf));
    }
    return requireNonNull(active);
  }

  public KindlingContext sparkContext() {
    if (context == null) {
      throw new Refusal("A task cannot use the session. Use it only in the driver.");
    }
    return context;
  }

  public Session newSession() {
    return new Session(sparkContext());
  }

  public Values conf() {
    return new Values(values);
  }

  public Reader read() {
    return new Reader(sparkContext());
  }

  public String version() {
    return sparkContext().version();
  }

  public void stop() {
    close();
  }

  @Override
  public void close() {
    sparkContext().close();
  }

  private static KindlingConf copy(KindlingConf from, KindlingConf to) {
    for (Tuple2<String, String> value : from.getAll()) {
      to.set(value._1(), value._2());
    }
    return to;
  }

  /** SparkSession.Builder. */
  public static final class Builder {
    private final KindlingConf given = new KindlingConf();
    private @Nullable KindlingContext context;

    public Builder appName(String name) {
      return config("spark.app.name", name);
    }

    public Builder master(String master) {
      return config("spark.master", master);
    }

    public Builder config(String key, String value) {
      given.set(key, value);
      return this;
    }

    public Builder config(String key, long value) {
      return config(key, String.valueOf(value));
    }

    public Builder config(String key, double value) {
      return config(key, String.valueOf(value));
    }

    public Builder config(String key, boolean value) {
      return config(key, String.valueOf(value));
    }

    public Builder config(Map<String, ?> values) {
      values.forEach((key, value) -> config(key, String.valueOf(value)));
      return this;
    }

    public Builder config(KindlingConf conf) {
      copy(conf, given);
      return this;
    }

    public Builder sparkContext(KindlingContext existing) {
      context = existing;
      return this;
    }

    /** Only SQL would use Hive, and SQL is refused where it is called. */
    public Builder enableHiveSupport() {
      return this;
    }

    public Session getOrCreate() {
      Session session = open(copy(given, ConfMethods.create()), context);
      copy(given, session.values);
      return session;
    }
  }

  /** RuntimeConfig. */
  public record Values(KindlingConf values) {
    public void set(String key, String value) {
      values.set(key, value);
    }

    public void set(String key, long value) {
      set(key, String.valueOf(value));
    }

    public void set(String key, boolean value) {
      set(key, String.valueOf(value));
    }

    public void unset(String key) {
      values.remove(key);
    }

    public boolean contains(String key) {
      return values.contains(key);
    }

    public String get(String key) {
      return values.get(key);
    }

    public String get(String key, String fallback) {
      return values.get(key, fallback);
    }

    public Option<String> getOption(String key) {
      return ConfMethods.getOption(values, key);
    }
  }

  /** DataFrameReader. */
  public record Reader(KindlingContext context) implements Connector {
    public Lines textFile(String path) {
      return new Lines(FileMethods.textFile(context, path));
    }

    public Lines textFile(String[] paths) {
      return paths.length == 0 ? new Lines(context.emptyRDD()) : textFile(String.join(",", paths));
    }
  }

  /** A Dataset of the lines of text files. */
  public record Lines(RDD<String> rdd) implements Connector {
    public RDD<String> javaRDD() {
      return rdd;
    }

    public RDD<String> toJavaRDD() {
      return rdd;
    }

    public Lines cache() {
      return persist(StorageLevel.MEMORY_AND_DISK());
    }

    public Lines persist(StorageLevel level) {
      return new Lines(rdd.persist(level));
    }

    public Lines repartition(int partitions) {
      return new Lines(rdd.repartition(partitions));
    }

    public long count() {
      return rdd.count();
    }

    public List<String> collectAsList() {
      return rdd.collect();
    }
  }
}
