package dev.kindling.spark;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** The classes of Spark and Scala that have a counterpart in Kindling's public API. */
public final class SparkNames {
  private static final String SPARK = "org.apache.spark.";
  private static final String JAVA = SPARK + "api.java.";
  private static final String API = "dev.kindling.";
  private static final String CORE = API + "core.";

  private static final Map<String, String> CLASSES = new TreeMap<>();

  static {
    CLASSES.put(JAVA + "JavaSparkContext", API + "KindlingContext");
    CLASSES.put(SPARK + "SparkConf", API + "KindlingConf");
    CLASSES.put(SPARK + "SparkFiles", API + "KindlingFiles");
    CLASSES.put(SPARK + "SparkException", CORE + "KindlingException");
    CLASSES.put("scala.Serializable", "java.io.Serializable");
    add(JAVA + "Java", API, "RDD PairRDD DoubleRDD RDDLike FutureAction");
    add(JAVA, CORE, "Optional StorageLevels");
    add(
        JAVA + "function.",
        API + "function.",
        "Function Function0 Function2 Function3 Function4 VoidFunction VoidFunction2 PairFunction"
            + " DoubleFunction FlatMapFunction FlatMapFunction2 PairFlatMapFunction"
            + " DoubleFlatMapFunction");
    add(JAVA + "JavaSpark", API, "StatusTracker");
    add(SPARK + "Spark", CORE, "JobInfo StageInfo ExecutorInfo");
    add(SPARK + "input.", API, "PortableDataStream");
    add(SPARK + "partial.", API, "PartialResult");
    add(SPARK + "partial.", CORE, "BoundedDouble");
    add(SPARK, CORE, "JobExecutionStatus");
    add(SPARK, API, "RangePartitioner");
    add(SPARK, CORE, "Partitioner HashPartitioner Partition TaskContext");
    add(SPARK + "broadcast.", CORE, "Broadcast");
    add(SPARK + "storage.", CORE, "StorageLevel");
    add(
        SPARK + "util.",
        CORE,
        "AccumulatorV2 LongAccumulator DoubleAccumulator CollectionAccumulator StatCounter"
            + " TaskCompletionListener TaskFailureListener");
    add("scala.", CORE, "Tuple2 Tuple3 Tuple4");
  }

  private SparkNames() {}

  private static void add(String from, String to, String names) {
    for (String name : names.split(" ", -1)) {
      CLASSES.put(from + name, to + name);
    }
  }

  /** Returns Kindling's classes by Spark's, both with their full, dotted names. */
  public static Map<String, String> classes() {
    return Collections.unmodifiableMap(CLASSES);
  }
}
