package app;

import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** Saves twice in one folder, and reads it. */
public class Saves implements java.util.function.Function<String, Object> {
  public Object apply(String folder) {
    try (JavaSparkContext sc = new JavaSparkContext("local", "saves", null, new String[] {"no-such.jar"})) {
      sc.parallelize(List.of("old"), 1).saveAsTextFile(folder);
      sc.textFile(folder, 1).map(line -> line + " and new").coalesce(1).saveAsTextFile(folder);
      return List.of(sc.textFile(folder).collect(), new SparkConf().get("spark.hadoop.validateOutputSpecs"));
    }
  }
}
