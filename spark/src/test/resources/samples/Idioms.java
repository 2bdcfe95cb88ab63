package app;

import com.esotericsoftware.kryo.Kryo;
import com.google.common.collect.Iterables;
import java.io.Serializable;
import java.util.*;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.apache.log4j.*;
import org.apache.spark.*;
import org.apache.spark.api.java.*;
import org.apache.spark.api.java.Optional;
import org.apache.spark.api.java.function.*;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.serializer.*;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.*;
import org.apache.spark.util.*;
import org.sparkproject.guava.collect.Lists;
import scala.Tuple2;
import scala.Tuple3;
import scala.Tuple5;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag$;

/** What programs write around their operators. Takes a master and a text file, and gives lines. */
public class Idioms implements java.util.function.BiFunction<String, String, List<String>> {
  static final Logger LOG = Logger.getLogger(Idioms.class);

  record Point(int x, Tuple2<String, Integer> label) implements Serializable {}

  public static class Registrator implements KryoRegistrator {
    public void registerClasses(Kryo kryo) {
      kryo.register(Point.class);
    }
  }

  static class Parity extends Partitioner {
    public int numPartitions() { return 2; }
    public int getPartition(Object key) { return (Integer) key % numPartitions(); }
  }

  static class Longest extends AccumulatorV2<String, String> {
    String word = "";
    public boolean isZero() { return word.isEmpty(); }
    public AccumulatorV2<String, String> copy() { Longest copy = new Longest(); copy.word = word; return copy; }
    public void reset() { word = ""; }
    public void add(String next) { word = next.length() > word.length() ? next : word; }
    public void merge(AccumulatorV2<String, String> other) { add(other.value()); }
    public String value() { return word; }
    String label() { return name().get(); }
  }

  static class BySecond implements Comparator<Tuple2<Integer, Integer>>, Serializable {
    public int compare(Tuple2<Integer, Integer> a, Tuple2<Integer, Integer> b) { return a._2 - b._2(); }
  }

  private final List<String> lines = new ArrayList<>();

  private void show(String name, Object... values) {
    lines.add(name + ": " + Arrays.toString(values));
  }

  static <R extends JavaRDDLike<Integer, R>> long size(R any) {
    return any.map(x -> x).count();
  }

  public List<String> apply(String master, String file) {
    Logger.getLogger("org.example").setLevel(Level.OFF);
    org.apache.logging.log4j.LogManager.getLogger(Idioms.class).debug("starting {}", master);
    SparkConf conf = new SparkConf(master.startsWith("local") && !file.isEmpty())
        .set("spark.serializer", KryoSerializer.class.getName())
        .set("spark.kryo.registrator", Registrator.class.getName())
        .set("spark.mine", "2mb")
        .setJars(JavaSparkContext.jarOfClass(Idioms.class))
        .registerKryoClasses(new Class<?>[] {Point.class});
    SparkSession session = SparkSession.builder().master(master).appName("idioms").config(conf).config("spark.n", 3).getOrCreate();
    try (JavaSparkContext sc = new JavaSparkContext(session.sparkContext())) {
      show("session", session.conf().get("spark.n"), sc.appName(), SparkSession.builder().getOrCreate() == session, sc.sc().isStopped());
      show("conf", conf.get("spark.serializer"), conf.getOption("none").isEmpty(), conf.getSizeAsBytes("spark.mine"));
      show("lines", session.read().textFile(file).javaRDD().map(StringUtils::reverse).collect());
      show("pairs of a handle", sc.sc().wholeTextFiles(file, 1).toJavaRDD().map(pair -> pair._2.length()).collect(), sc.sc().deployMode());
      run(sc);
    }
    show("stopped", session.sparkContext().isStopped());
    return lines;
  }

  private void run(JavaSparkContext sc) {
    JavaRDD<Integer> six = sc.parallelize(Lists.newArrayList(1, 2, 3, 4, 5, 6), 2);
    JavaPairRDD<Integer, Integer> pairs = six.mapToPair(n -> new Tuple2<>(n % 2, n));
    show("erased results", six.filter(n -> n > 4).cache().union(six).distinct().count(), pairs.filter(p -> p._2 > 5).first()._2,
        six.mapToDouble(n -> n).persist(StorageLevel.MEMORY_ONLY()).sample(false, 1.0).first());
    show("any RDD", size(six), (size(six) > 0 ? six : pairs).count());

    Function2<Integer, Integer, Tuple2<Integer, Integer>> pair = Tuple2::new;
    Tuple2<String, Integer> bound = new Tuple2<>("a", 7);
    Function0<Integer> second = bound::_2;
    Function0<Integer> arity = bound::productArity;
    show("references", pairs.mapToPair(Tuple2::swap).map(Tuple2::_1).map(n -> pair.call(n, second.call() + arity.call())).first(),
        pairs.map(Tuple2::_2$mcI$sp).reduce(Integer::sum), pairs.map(Tuple2::toString).first());
    Supplier<SparkConf> confs = SparkConf::new;
    java.util.function.Function<JavaRDD<Integer>, JavaRDD<Integer>> cache = JavaRDD::cache;
    java.util.function.ToLongFunction<JavaRDDLike<?, ?>> count = JavaRDDLike::count;
    show("references on the driver", confs.get().contains("none"), count.applyAsLong(cache.apply(six)));

    show("subclasses", pairs.partitionBy(new Parity()).values().glom().map(Iterables::size).collect(), pairs.max(new BySecond()));
    Longest longest = new Longest();
    sc.sc().register(longest, "longest");
    LongAccumulator sum = sc.sc().longAccumulator();
    six.map(n -> "x".repeat(n)).foreach(longest::add);
    six.map(Integer::longValue).foreach(sum::add);
    show("accumulators", longest.value(), longest.label(), sum.value(), sum.name().isEmpty());

    Broadcast<Integer> shared = sc.sc().broadcast(10, ClassTag$.MODULE$.apply(Integer.class));
    show("handles", new JavaRDD<>(six.rdd(), six.classTag()).map(n -> n * shared.value()).first(), six.rdd().partitions().length,
        JavaPairRDD.fromRDD(pairs.rdd(), pairs.kClassTag(), pairs.vClassTag()).lookup(1), ((Object[]) six.rdd().take(2))[1],
        pairs.rdd().partitioner().isDefined(), sc.sc().defaultParallelism(), StorageLevel$.MODULE$.DISK_ONLY().useDisk(),
        sc.sc().parallelize(JavaConverters.asScalaBuffer(List.of(8, 9)).toSeq(), 1, six.classTag()).toJavaRDD().collect());

    show("keys", six.map(n -> new Tuple5<>(n % 2, "a", 0L, 0.5, new Tuple3<>(1, 2, 3))).distinct().map(Object::toString).top(2),
        six.map(n -> new Point(n % 3, new Tuple2<>("p", 1))).distinct().count());
    Optional<Integer> joined = pairs.leftOuterJoin(pairs.filter(p -> p._2 == 2)).lookup(1).get(0)._2;
    show("optional", joined.or(-1), Optional.of(3));
    show("strings", "scala.Tuple2", "org/apache/spark/SparkConf");
    try {
      six.map(n -> n / 0).collect();
    } catch (Exception e) {
      show("failure", e instanceof SparkException);
    }
  }
}
