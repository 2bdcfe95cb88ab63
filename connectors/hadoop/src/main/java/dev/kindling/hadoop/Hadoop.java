package dev.kindling.hadoop;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.core.Source;
import dev.kindling.core.Tuple2;
import dev.kindling.io.Connector;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.mapred.FileInputFormat;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.InputFormat;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.OutputFormat;
import org.apache.hadoop.mapred.SequenceFileInputFormat;
import org.apache.hadoop.mapred.SequenceFileOutputFormat;

/**
 * Reads with any Hadoop input format and writes with any output format. The methods have the names
 * and the parameters of Spark's, after the context or the RDD. Every key and value that is read is
 * an object of its own, so it can be cached or collected. Settings are copied when a method is
 * called.
 */
public final class Hadoop implements Connector {
  private Hadoop() {}

  /**
   * As {@link #sequenceFile(KindlingContext, String, Class, Class, int)}, in the context's default
   * number of partitions.
   */
  public static <K, V> PairRDD<K, V> sequenceFile(
      KindlingContext context, String path, Class<K> keyClass, Class<V> valueClass) {
    return sequenceFile(context, path, keyClass, valueClass, context.defaultMinPartitions());
  }

  /**
   * Reads SequenceFiles. A class is the file's Writable, or what that wraps: {@code String}, {@code
   * Integer}, {@code Long}, {@code Float}, {@code Double}, {@code Boolean} or {@code byte[]}.
   */
  public static <K, V> PairRDD<K, V> sequenceFile(
      KindlingContext context,
      String path,
      Class<K> keyClass,
      Class<V> valueClass,
      int minPartitions) {
    return read(
        context,
        new OldInput<>(
            JobSettings.of(reading(new JobConf(), path)),
            SequenceFileInputFormat.class,
            minPartitions,
            keyClass,
            valueClass));
  }

  /**
   * As {@link #hadoopFile(KindlingContext, String, Class, Class, Class, int)}, in the context's
   * default number of partitions.
   */
  public static <K, V> PairRDD<K, V> hadoopFile(
      KindlingContext context,
      String path,
      Class<? extends InputFormat<K, V>> format,
      Class<K> keyClass,
      Class<V> valueClass) {
    return hadoopFile(context, path, format, keyClass, valueClass, context.defaultMinPartitions());
  }

  /** Reads files with a format of the {@code mapred} API. */
  public static <K, V> PairRDD<K, V> hadoopFile(
      KindlingContext context,
      String path,
      Class<? extends InputFormat<K, V>> format,
      Class<K> keyClass,
      Class<V> valueClass,
      int minPartitions) {
    return hadoopRDD(
        context, reading(new JobConf(), path), format, keyClass, valueClass, minPartitions);
  }

  /**
   * As {@link #hadoopRDD(KindlingContext, JobConf, Class, Class, Class, int)}, in the context's
   * default number of partitions.
   */
  public static <K, V> PairRDD<K, V> hadoopRDD(
      KindlingContext context,
      JobConf conf,
      Class<?> format,
      Class<K> keyClass,
      Class<V> valueClass) {
    return hadoopRDD(context, conf, format, keyClass, valueClass, context.defaultMinPartitions());
  }

  /** Reads whatever the settings name, with an input format of the {@code mapred} API. */
  public static <K, V> PairRDD<K, V> hadoopRDD(
      KindlingContext context,
      JobConf conf,
      Class<?> format,
      Class<K> keyClass,
      Class<V> valueClass,
      int minPartitions) {
    return read(
        context,
        new OldInput<>(
            JobSettings.of(conf),
            require(format, InputFormat.class),
            minPartitions,
            keyClass,
            valueClass));
  }

  /** Reads files with an input format of the {@code mapreduce} API. */
  public static <K, V> PairRDD<K, V> newAPIHadoopFile(
      KindlingContext context,
      String path,
      Class<?> format,
      Class<K> keyClass,
      Class<V> valueClass,
      Configuration conf) {
    return newAPIHadoopRDD(context, reading(new JobConf(conf), path), format, keyClass, valueClass);
  }

  /** Reads whatever the settings name, with an input format of the {@code mapreduce} API. */
  public static <K, V> PairRDD<K, V> newAPIHadoopRDD(
      KindlingContext context,
      Configuration conf,
      Class<?> format,
      Class<K> keyClass,
      Class<V> valueClass) {
    return read(
        context,
        new NewInput<>(
            JobSettings.of(conf),
            require(format, org.apache.hadoop.mapreduce.InputFormat.class),
            keyClass,
            valueClass));
  }

  /**
   * Saves SequenceFiles in a new folder, which appears whole or not at all. The classes are as for
   * {@code sequenceFile}.
   */
  public static <K, V> void saveAsSequenceFile(
      PairRDD<K, V> rdd, String path, Class<K> keyClass, Class<V> valueClass) {
    saveSequences(rdd, path, keyClass, valueClass, new JobConf());
  }

  /** As {@link #saveAsSequenceFile(PairRDD, String, Class, Class)}, compressed in blocks. */
  public static <K, V> void saveAsSequenceFile(
      PairRDD<K, V> rdd,
      String path,
      Class<K> keyClass,
      Class<V> valueClass,
      Class<? extends CompressionCodec> codec) {
    saveSequences(rdd, path, keyClass, valueClass, compressing(codec));
  }

  private static void saveSequences(
      PairRDD<?, ?> rdd, String path, Class<?> keyClass, Class<?> valueClass, JobConf conf) {
    PairRDD<Object, Object> wrapped =
        rdd.mapToPair(pair -> new Tuple2<>(Writables.wrap(pair._1()), Writables.wrap(pair._2())));
    saveAsHadoopFile(
        wrapped,
        path,
        Writables.classFor(keyClass),
        Writables.classFor(valueClass),
        SequenceFileOutputFormat.class,
        conf);
  }

  /**
   * Saves with an output format of the {@code mapred} API in a new folder, which appears whole or
   * not at all.
   */
  public static void saveAsHadoopFile(
      PairRDD<?, ?> rdd, String path, Class<?> keyClass, Class<?> valueClass, Class<?> format) {
    saveAsHadoopFile(rdd, path, keyClass, valueClass, format, new JobConf());
  }

  /** As {@link #saveAsHadoopFile(PairRDD, String, Class, Class, Class)}, compressed. */
  public static void saveAsHadoopFile(
      PairRDD<?, ?> rdd,
      String path,
      Class<?> keyClass,
      Class<?> valueClass,
      Class<?> format,
      Class<? extends CompressionCodec> codec) {
    saveAsHadoopFile(rdd, path, keyClass, valueClass, format, compressing(codec));
  }

  /** As {@link #saveAsHadoopFile(PairRDD, String, Class, Class, Class)}, with settings. */
  public static void saveAsHadoopFile(
      PairRDD<?, ?> rdd,
      String path,
      Class<?> keyClass,
      Class<?> valueClass,
      Class<?> format,
      JobConf conf) {
    JobConf job = writing(conf, keyClass, valueClass);
    job.setClass(
        "mapred.output.format.class", require(format, OutputFormat.class), OutputFormat.class);
    FolderOutput.save(rdd, job, OutputApi.OLD, path);
  }

  /** Saves with the {@code mapred} output format and the committer that the settings name. */
  public static void saveAsHadoopDataset(PairRDD<?, ?> rdd, JobConf conf) {
    OutputJob.run(rdd, new JobConf(conf), OutputApi.OLD);
  }

  /**
   * Saves with an output format of the {@code mapreduce} API in a new folder, which appears whole
   * or not at all.
   */
  public static void saveAsNewAPIHadoopFile(
      PairRDD<?, ?> rdd, String path, Class<?> keyClass, Class<?> valueClass, Class<?> format) {
    saveAsNewAPIHadoopFile(rdd, path, keyClass, valueClass, format, new Configuration());
  }

  /** As {@link #saveAsNewAPIHadoopFile(PairRDD, String, Class, Class, Class)}, with settings. */
  public static void saveAsNewAPIHadoopFile(
      PairRDD<?, ?> rdd,
      String path,
      Class<?> keyClass,
      Class<?> valueClass,
      Class<?> format,
      Configuration conf) {
    JobConf job = writing(conf, keyClass, valueClass);
    job.set(
        org.apache.hadoop.mapreduce.MRJobConfig.OUTPUT_FORMAT_CLASS_ATTR,
        require(format, org.apache.hadoop.mapreduce.OutputFormat.class).getName());
    FolderOutput.save(rdd, job, OutputApi.NEW, path);
  }

  /** Saves with the {@code mapreduce} output format that the settings name. */
  public static void saveAsNewAPIHadoopDataset(PairRDD<?, ?> rdd, Configuration conf) {
    OutputJob.run(rdd, new JobConf(conf), OutputApi.NEW);
  }

  private static <K, V> PairRDD<K, V> read(
      KindlingContext context, Source<StoredSplit, Tuple2<K, V>> source) {
    return PairRDD.fromJavaRDD(context.fromSource(source));
  }

  /**
   * Formats are generic and class literals are not, so their kind is checked here and not by the
   * compiler.
   */
  private static Class<?> require(Class<?> format, Class<?> kind) {
    if (!kind.isAssignableFrom(format)) {
      throw new IllegalArgumentException(
          format.getName()
              + " is not an "
              + kind.getName()
              + ". The methods with NewAPI in their names take formats of mapreduce, and the others"
              + " those of mapred.");
    }
    return format;
  }

  private static JobConf reading(JobConf conf, String path) {
    FileInputFormat.setInputPaths(conf, path);
    return conf;
  }

  private static JobConf writing(Configuration conf, Class<?> keyClass, Class<?> valueClass) {
    JobConf job = new JobConf(conf);
    job.setOutputKeyClass(keyClass);
    job.setOutputValueClass(valueClass);
    return job;
  }

  private static JobConf compressing(Class<? extends CompressionCodec> codec) {
    JobConf conf = new JobConf();
    FileOutputFormat.setOutputCompressorClass(conf, codec);
    SequenceFileOutputFormat.setOutputCompressionType(conf, SequenceFile.CompressionType.BLOCK);
    return conf;
  }
}
