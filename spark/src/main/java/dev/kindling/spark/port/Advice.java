package dev.kindling.spark.port;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What to do about the things that a port cannot rename. */
final class Advice {
  private static final String HADOOP =
      "Use the class Hadoop, from the artifact dev.kindling:kindling-hadoop.";
  private static final String SPARK = "org\\.apache\\.spark\\.";

  private static final List<Map.Entry<String, String>> TYPES =
      List.of(
          Map.entry(
              SPARK + "sql\\.SparkSession.*",
              "Make a KindlingContext instead. Kindling has no data frames."),
          Map.entry(
              SPARK + "sql\\..*",
              "Kindling has no data frames. Read records with csvFile or jsonFile."),
          Map.entry(
              SPARK + "(streaming|ml|mllib|graphx)\\..*",
              "Kindling has no streaming, MLlib or GraphX."),
          Map.entry(SPARK + "SparkContext.*", "Use KindlingContext."),
          Map.entry(
              SPARK + "rdd\\..*", "Use dev.kindling.RDD, or a Source in place of a subclass."),
          Map.entry(SPARK + "scheduler\\..*", "Use a KindlingListener."),
          Map.entry(
              SPARK + "serializer\\..*|com\\.esotericsoftware\\.kryo\\..*",
              "Delete it: Kindling's codecs follow the data."),
          Map.entry(SPARK + ".*", "Kindling has no such class."),
          Map.entry("scala\\.Tuple\\d+", "Use a record."),
          Map.entry("scala\\.reflect\\..*", "Delete it: Kindling needs no class tags."),
          Map.entry("scala\\..*", "Kindling's API takes the JDK's types, not Scala's."));

  private static final List<Map.Entry<String, String>> METHODS =
      List.of(
          Map.entry("(?i).*hadoop.*|sequenceFile", HADOOP),
          Map.entry("setLogLevel", "Set the level in your SLF4J back end."),
          Map.entry(
              "registerKryoClasses|setSparkHome|.?[cC]lassTag",
              "Delete the call: it has no meaning here."),
          Map.entry("setExecutorEnv", "Set the variable where the nodes are started."),
          Map.entry("product.*|copy", "Use the tuple's fields and its constructor."));

  private static final List<Map.Entry<String, String>> STRINGS =
      List.of(
          Map.entry(
              "(spark|k8s|mesos)://.*|yarn-(client|cluster)",
              "This master is Spark's. Use kindling://host:port, or yarn."),
          Map.entry(
              "spark\\.hadoop\\.validateOutputSpecs",
              "Kindling never saves over existing output. Delete the folder first."),
          Map.entry(
              "spark\\.hadoop\\..+",
              "This key has no effect. Put the value in Hadoop's core-site.xml."));

  /** Packages that programs use without declaring them, because Spark's jars have them. */
  private static final List<Map.Entry<String, String>> LIBRARIES =
      List.of(
          Map.entry("org\\.apache\\.(logging\\.)?log4j\\..*", "Log4j"),
          Map.entry("com\\.google\\.common\\..*", "Guava"),
          Map.entry("com\\.google\\.gson\\..*", "Gson"),
          Map.entry("org\\.apache\\.commons\\..*", "Apache Commons"),
          Map.entry("org\\.apache\\.hadoop\\..*", "Hadoop"));

  private Advice() {}

  static @Nullable String onType(String name) {
    return find(TYPES, name);
  }

  static @Nullable String onMethod(String name) {
    return find(METHODS, name);
  }

  static @Nullable String onString(String value) {
    return find(STRINGS, value);
  }

  static @Nullable String libraryOf(String name) {
    return find(LIBRARIES, name);
  }

  private static @Nullable String find(List<Map.Entry<String, String>> rules, String text) {
    return rules.stream()
        .filter(rule -> text.matches(rule.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }
}
