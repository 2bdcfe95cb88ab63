package dev.kindling.hadoop.spark;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.hadoop.Hadoop;
import dev.kindling.io.Connector;
import dev.kindling.spark.runtime.HadoopSupport;
import dev.kindling.spark.runtime.SparkObjects;
import java.util.List;
import org.apache.hadoop.io.NullWritable;

/** The connector, as translated programs find it. */
public final class SparkHadoop implements HadoopSupport, Connector {
  /** It is found as a service. */
  public SparkHadoop() {}

  @Override
  public List<Class<?>> methods() {
    return List.of(HadoopMethods.class, Hadoop.class);
  }

  @Override
  public <T> RDD<T> sparkObjectFile(KindlingContext context, String path, int minPartitions) {
    return HadoopMethods.sequenceFile(
            context, path, NullWritable.class, byte[].class, minPartitions)
        .flatMap(batch -> SparkObjects.<T>records(batch._2()).iterator());
  }
}
