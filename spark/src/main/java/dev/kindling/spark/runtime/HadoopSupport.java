package dev.kindling.spark.runtime;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;

/** What the Hadoop connector adds for translated programs. It is found as a service. */
public interface HadoopSupport {
  String HOW_TO_ADD =
      "That needs Hadoop's jars: set KINDLING_HADOOP=1, and if this is not a checkout, unpack"
          + " Kindling's Hadoop archive over it.";

  /** Returns classes whose static methods stand in for Spark's, ahead of those in this package. */
  List<Class<?>> methods();

  /** Reads the SequenceFiles that Spark's {@code saveAsObjectFile} writes. */
  <T> RDD<T> sparkObjectFile(KindlingContext context, String path, int minPartitions);

  static Optional<HadoopSupport> find() {
    return ServiceLoader.load(HadoopSupport.class, HadoopSupport.class.getClassLoader())
        .findFirst();
  }
}
