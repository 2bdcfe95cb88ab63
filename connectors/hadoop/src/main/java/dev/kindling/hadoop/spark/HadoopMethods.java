package dev.kindling.hadoop.spark;

import dev.kindling.Compression;
import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.RDDLike;
import dev.kindling.core.Tuple2;
import dev.kindling.hadoop.Hadoop;
import dev.kindling.io.Connector;
import dev.kindling.spark.runtime.FileMethods;
import dev.kindling.spark.runtime.Overwriting;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.compress.BZip2Codec;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.GzipCodec;
import org.apache.hadoop.io.compress.ZStandardCodec;
import org.apache.hadoop.mapred.FileInputFormat;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.SequenceFileInputFormat;
import org.apache.hadoop.mapred.SequenceFileOutputFormat;
import org.apache.hadoop.mapred.TextInputFormat;
import org.apache.hadoop.mapred.TextOutputFormat;

/**
 * Stands in for those of Spark's methods that use a context's Hadoop settings. Text files take the
 * engine's own, faster way unless the program has changed one of those settings.
 */
public final class HadoopMethods implements Connector {
  private static final Map<Class<?>, Compression> OWN_CODECS =
      Map.of(
          GzipCodec.class, Compression.GZIP,
          BZip2Codec.class, Compression.BZIP2,
          ZStandardCodec.class, Compression.ZSTD);

  private static final Map<KindlingContext, Configuration> SETTINGS =
      Collections.synchronizedMap(new WeakHashMap<>());

  private HadoopMethods() {}

  public static Configuration hadoopConfiguration(KindlingContext context) {
    return SETTINGS.computeIfAbsent(
        context,
        key -> {
          Configuration conf = new Configuration();
          givenTo(key).forEach(conf::set);
          return conf;
        });
  }

  private static Map<String, String> givenTo(KindlingContext context) {
    Map<String, String> values = new HashMap<>();
    for (Tuple2<String, String> value : context.getConf().getAllWithPrefix("spark.hadoop.")) {
      values.put(value._1(), value._2());
    }
    values.remove("validateOutputSpecs");
    return values;
  }

  private static boolean hasOwnSettings(KindlingContext context) {
    if (!SETTINGS.containsKey(context)) {
      return !givenTo(context).isEmpty();
    }
    Configuration defaults = new Configuration();
    for (Map.Entry<String, String> value : hadoopConfiguration(context)) {
      if (!value.getValue().equals(defaults.getRaw(value.getKey()))) {
        return true;
      }
    }
    return false;
  }

  private static JobConf job(KindlingContext context) {
    return new JobConf(hadoopConfiguration(context));
  }

  public static RDD<String> textFile(KindlingContext context, String path) {
    return textFile(context, path, context.defaultMinPartitions());
  }

  public static RDD<String> textFile(KindlingContext context, String path, int minPartitions) {
    if (!hasOwnSettings(context)) {
      return FileMethods.textFile(context, path, minPartitions);
    }
    return hadoopFile(
            context, path, TextInputFormat.class, LongWritable.class, String.class, minPartitions)
        .values()
        .setName(path);
  }

  public static <K, V> PairRDD<K, V> sequenceFile(
      KindlingContext context, String path, Class<K> keys, Class<V> values) {
    return sequenceFile(context, path, keys, values, context.defaultMinPartitions());
  }

  public static <K, V> PairRDD<K, V> sequenceFile(
      KindlingContext context, String path, Class<K> keys, Class<V> values, int minPartitions) {
    return hadoopFile(context, path, SequenceFileInputFormat.class, keys, values, minPartitions);
  }

  public static <K, V> PairRDD<K, V> hadoopFile(
      KindlingContext context, String path, Class<?> format, Class<K> keys, Class<V> values) {
    return hadoopFile(context, path, format, keys, values, context.defaultMinPartitions());
  }

  public static <K, V> PairRDD<K, V> hadoopFile(
      KindlingContext context,
      String path,
      Class<?> format,
      Class<K> keys,
      Class<V> values,
      int minPartitions) {
    JobConf job = job(context);
    FileInputFormat.setInputPaths(job, path);
    return Hadoop.hadoopRDD(context, job, format, keys, values, minPartitions);
  }

  public static void saveAsTextFile(RDDLike<?, ?> rdd, String path) {
    if (hasOwnSettings(rdd.context())) {
      saveText(rdd, path, job(rdd.context()));
    } else {
      FileMethods.saveAsTextFile(rdd, path);
    }
  }

  public static void saveAsTextFile(
      RDDLike<?, ?> rdd, String path, Class<? extends CompressionCodec> codec) {
    Compression own = OWN_CODECS.get(codec);
    if (own == null || hasOwnSettings(rdd.context())) {
      saveText(rdd, path, compressing(rdd.context(), codec));
    } else {
      Overwriting.save(rdd.context(), path, folder -> rdd.saveAsTextFile(folder, own));
    }
  }

  private static void saveText(RDDLike<?, ?> rdd, String path, JobConf job) {
    PairRDD<NullWritable, Text> lines =
        rdd.mapToPair(record -> new Tuple2<>(NullWritable.get(), new Text(String.valueOf(record))));
    saveAsHadoopFile(lines, path, NullWritable.class, Text.class, TextOutputFormat.class, job);
  }

  private static JobConf compressing(
      KindlingContext context, Class<? extends CompressionCodec> codec) {
    JobConf job = job(context);
    FileOutputFormat.setOutputCompressorClass(job, codec);
    SequenceFileOutputFormat.setOutputCompressionType(job, SequenceFile.CompressionType.BLOCK);
    return job;
  }

  public static void saveAsHadoopFile(
      PairRDD<?, ?> rdd, String path, Class<?> keys, Class<?> values, Class<?> format) {
    saveAsHadoopFile(rdd, path, keys, values, format, job(rdd.context()));
  }

  public static void saveAsHadoopFile(
      PairRDD<?, ?> rdd,
      String path,
      Class<?> keys,
      Class<?> values,
      Class<?> format,
      Class<? extends CompressionCodec> codec) {
    saveAsHadoopFile(rdd, path, keys, values, format, compressing(rdd.context(), codec));
  }

  public static void saveAsHadoopFile(
      PairRDD<?, ?> rdd,
      String path,
      Class<?> keys,
      Class<?> values,
      Class<?> format,
      JobConf job) {
    Overwriting.save(
        rdd.context(),
        path,
        folder -> Hadoop.saveAsHadoopFile(rdd, folder, keys, values, format, job));
  }

  public static void saveAsNewAPIHadoopFile(
      PairRDD<?, ?> rdd, String path, Class<?> keys, Class<?> values, Class<?> format) {
    saveAsNewAPIHadoopFile(rdd, path, keys, values, format, hadoopConfiguration(rdd.context()));
  }

  public static void saveAsNewAPIHadoopFile(
      PairRDD<?, ?> rdd,
      String path,
      Class<?> keys,
      Class<?> values,
      Class<?> format,
      Configuration conf) {
    Overwriting.save(
        rdd.context(),
        path,
        folder -> Hadoop.saveAsNewAPIHadoopFile(rdd, folder, keys, values, format, conf));
  }
}
