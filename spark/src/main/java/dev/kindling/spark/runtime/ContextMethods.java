package dev.kindling.spark.runtime;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.KindlingException;
import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.io.Connector;
import dev.kindling.operator.Drivers;
import dev.kindling.operator.Internals;
import dev.kindling.settings.Setting;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import scala.Option;
import scala.collection.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/** The methods of JavaSparkContext and of SparkContext, which are one object here. */
public final class ContextMethods implements Connector {
  static final String APP_ID = "spark.app.id";

  private static final Map<String, Setting<?>> YARN_KEYS =
      Map.of(
          "spark.executor.instances", Setting.YARN_NODES,
          "spark.executor.cores", Setting.YARN_NODE_CORES,
          "spark.executor.memory", Setting.YARN_NODE_MEMORY,
          "spark.yarn.queue", Setting.YARN_QUEUE);

  private static final Deque<KindlingContext> OPEN = new ConcurrentLinkedDeque<>();
  private static volatile Function<Path, List<Path>> translator = List::of;

  private ContextMethods() {}

  /** Sets what gives the jars to ship in place of one that the program names. */
  public static void translateJarsWith(Function<Path, List<Path>> translation) {
    translator = translation;
  }

  public static KindlingContext create() {
    return create(ConfMethods.create());
  }

  public static KindlingContext create(KindlingContext context) {
    return context;
  }

  public static KindlingContext create(String master, String name) {
    return create(master, name, ConfMethods.create());
  }

  public static KindlingContext create(String master, String name, KindlingConf conf) {
    return create(conf.clone().setMaster(master).setAppName(name));
  }

  public static KindlingContext create(
      String master, String name, @Nullable String home, @Nullable String jar) {
    return create(master, name, home, new String[] {jar});
  }

  public static KindlingContext create(
      String master, String name, @Nullable String home, @Nullable String[] jars) {
    return create(master, name, home, jars, Map.of());
  }

  public static KindlingContext create(
      String master,
      String name,
      @Nullable String home,
      @Nullable String[] jars,
      Map<String, String> environment) {
    KindlingConf conf = ConfMethods.create().setJars(jars);
    environment.forEach((key, value) -> ConfMethods.setExecutorEnv(conf, key, value));
    return create(master, name, home == null ? conf : ConfMethods.setSparkHome(conf, home));
  }

  public static KindlingContext create(KindlingConf given) {
    KindlingConf conf =
        given.clone().setIfMissing(APP_ID, "kindling-" + System.currentTimeMillis());
    String jars = Setting.JARS.key();
    conf.setJars(
        Stream.of(System.getProperty(jars, ""), conf.get(jars, ""))
            .flatMap(list -> Arrays.stream(list.split(",")))
            .flatMap(ContextMethods::shipped)
            .distinct()
            .map(jar -> jar.toUri().toString().replace(",", "%2C"))
            .toArray(String[]::new));
    if (conf.get(Setting.MASTER.key(), "").equals("yarn")) {
      YARN_KEYS.forEach(
          (key, setting) -> {
            if (conf.contains(key)) {
              String value = conf.get(key);
              conf.setIfMissing(
                  setting.key(), key.endsWith("memory") ? ConfMethods.size(value) : value);
            }
          });
    }
    for (Tuple2<String, String> value : conf.getAll()) {
      if (value._1().startsWith("spark.executorEnv.")) {
        warn(value._1() + " has no effect: tasks see the environment that their node started in.");
      }
    }
    KindlingContext context = new KindlingContext(conf);
    OPEN.add(context);
    Internals.driverOf(context).onClosed(() -> OPEN.remove(context));
    return context;
  }

  /** As on Spark, a jar that is not there is no reason to stop: its classes may be elsewhere. */
  private static Stream<Path> shipped(String path) {
    if (path.isBlank()) {
      return Stream.empty();
    }
    Path jar;
    try {
      jar = Drivers.jar(path);
    } catch (KindlingException e) {
      warn(e.getMessage() + " The program goes on without it.");
      return Stream.empty();
    }
    return translator.apply(jar).stream();
  }

  static void warn(String message) {
    LoggerFactory.getLogger("dev.kindling.spark.Spark").warn(message);
  }

  public static void addJar(KindlingContext context, String path) {
    shipped(path).forEach(jar -> context.addJar(jar.toString()));
  }

  @StaticOf(KindlingContext.class)
  public static KindlingContext getOrCreate() {
    return getOrCreate(ConfMethods.create());
  }

  @StaticOf(KindlingContext.class)
  public static synchronized KindlingContext getOrCreate(KindlingConf conf) {
    KindlingContext open = OPEN.peekLast();
    return open != null ? open : create(conf);
  }

  @StaticOf(KindlingContext.class)
  public static KindlingContext fromSparkContext(KindlingContext context) {
    return context;
  }

  @StaticOf(KindlingContext.class)
  public static KindlingContext toSparkContext(KindlingContext context) {
    return context;
  }

  @StaticOf(KindlingContext.class)
  public static ClassTag<Object> fakeClassTag() {
    return ClassTag.AnyRef();
  }

  public static KindlingContext sc(KindlingContext context) {
    return context;
  }

  public static KindlingConf conf(KindlingContext context) {
    return context.getConf();
  }

  public static boolean isStopped(KindlingContext context) {
    return !OPEN.contains(context);
  }

  public static String applicationId(KindlingContext context) {
    return context.getConf().get(APP_ID);
  }

  public static String deployMode(KindlingContext context) {
    return context.getConf().get("spark.submit.deployMode", "client");
  }

  public static String sparkUser(KindlingContext context) {
    return System.getProperty("user.name", "");
  }

  public static Optional<String> getSparkHome(KindlingContext context) {
    KindlingConf conf = context.getConf();
    return Optional.ofNullable(
        conf.contains("spark.home") ? conf.get("spark.home") : System.getenv("SPARK_HOME"));
  }

  public static Option<String> uiWebUrl(KindlingContext context) {
    return Option.apply(Internals.driverOf(context).pageAddress().map(URI::toString).orElse(null));
  }

  public static void setLogLevel(KindlingContext context, String level) {
    LogLevels.setRootLevel(level);
  }

  public static <T> RDD<T> parallelize(KindlingContext context, Seq<T> records, int slices) {
    return context.parallelize(CollectionConverters.asJava(records), slices);
  }

  public static <T> RDD<T> makeRDD(KindlingContext context, Seq<T> records, int slices) {
    return parallelize(context, records, slices);
  }
}
