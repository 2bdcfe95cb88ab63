package dev.kindling.spark;

import dev.kindling.spark.runtime.HadoopSupport;

/**
 * Something that a program uses and Kindling lacks.
 *
 * @param user the dotted name of the program's class
 * @param use the class or the method that it uses
 * @param advice what to do, in whole sentences
 */
public record Gap(String user, String use, String advice) {
  private static final String SPARK = "org.apache.spark.";

  /** A class, or with a member's name and parameters a part of one. The names are internal. */
  static Gap of(String user, String type, String member) {
    String name = type.replace('/', '.');
    return new Gap(
        user.replace('/', '.'),
        member.isEmpty() ? name : name + "." + member,
        advice(name, member));
  }

  static Gap ofScala(String user) {
    return new Gap(
        user.replace('/', '.'),
        "Spark from Scala",
        "Kindling has only the Java API. Write this class in Java, or run it on Spark.");
  }

  private static String advice(String type, String member) {
    if (type.startsWith(SPARK + "streaming") || type.startsWith(SPARK + "sql.streaming")) {
      return "Kindling has no streaming. Run a job for each batch, or run this on Spark.";
    }
    if (type.startsWith(SPARK + "sql.")) {
      return "Kindling has no data frames or SQL. Write this part with RDDs, or run it on Spark.";
    }
    if (type.startsWith(SPARK + "ml") || type.startsWith(SPARK + "graphx")) {
      return "Kindling has no MLlib or GraphX. Write this part with RDDs, or run it on Spark.";
    }
    if (type.matches("org\\.apache\\.hadoop\\.(?!hbase|hive).*")
        || member.matches(".*(adoop|sequenceFile).*")) {
      return HadoopSupport.HOW_TO_ADD;
    }
    if (type.startsWith(SPARK + "scheduler.") || member.contains("SparkListener")) {
      return "Kindling has listeners of its own. Port the program, and use a KindlingListener.";
    }
    if (type.startsWith(SPARK + "rdd.") || type.equals(SPARK + "SparkContext")) {
      return "Kindling has only the Java API. Use the methods of JavaRDD and JavaSparkContext.";
    }
    if (type.startsWith("scala.")) {
      return "Kindling has Scala 2.13's library, but pairs, triples and quadruples of its own. Use"
          + " Java's collections here.";
    }
    return type.startsWith(SPARK)
        ? "Kindling has no counterpart. Take it out, or run this on Spark."
        : "None of the jars has that class, though Spark's may have. Name its jar with --jars.";
  }

  @Override
  public String toString() {
    return user + " uses " + use + ". " + advice;
  }
}
