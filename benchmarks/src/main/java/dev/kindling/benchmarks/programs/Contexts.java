package dev.kindling.benchmarks.programs;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/** What every program begins with. */
final class Contexts {
  private Contexts() {}

  static JavaSparkContext start() {
    return new JavaSparkContext(
        new SparkConf()
            .setAppName("race")
            .setMaster(System.getProperty("race.master"))
            .setJars(new String[] {System.getProperty("race.jar")}));
  }

  static JavaRDD<Long> numbers(JavaSparkContext sc, long count, int partitions) {
    List<Integer> parts = new ArrayList<>(IntStream.range(0, partitions).boxed().toList());
    return sc.parallelize(parts, partitions)
        .flatMap(
            part ->
                LongStream.range(count * part / partitions, count * (part + 1) / partitions)
                    .iterator());
  }
}
