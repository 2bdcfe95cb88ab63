package dev.kindling.spark.runtime;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.RDDActions;
import dev.kindling.TextOptions;
import dev.kindling.core.KindlingException;
import dev.kindling.io.Connector;
import dev.kindling.io.FileAccess;
import dev.kindling.io.InputFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** The methods that read and write files, where Spark's defaults are not Kindling's. */
public final class FileMethods implements Connector {
  /** Spark reads a byte that is not UTF-8 as U+FFFD, and its programs cannot ask for that. */
  private static final TextOptions TEXT = TextOptions.defaults().withReplacement();

  private static final String DELIMITER = "spark.hadoop.textinputformat.record.delimiter";

  private FileMethods() {}

  public static RDD<String> textFile(KindlingContext context, String path) {
    return textFile(context, path, context.defaultMinPartitions());
  }

  public static RDD<String> textFile(KindlingContext context, String path, int minPartitions) {
    KindlingConf conf = context.getConf();
    return context.textFile(
        path,
        minPartitions,
        conf.contains(DELIMITER) ? TEXT.withRecordDelimiter(conf.get(DELIMITER)) : TEXT);
  }

  public static PairRDD<String, String> wholeTextFiles(KindlingContext context, String path) {
    return wholeTextFiles(context, path, context.defaultMinPartitions());
  }

  public static PairRDD<String, String> wholeTextFiles(
      KindlingContext context, String path, int minPartitions) {
    return context.wholeTextFiles(path, minPartitions, TEXT);
  }

  public static <T> RDD<T> objectFile(KindlingContext context, String path) {
    return objectFile(context, path, context.defaultMinPartitions());
  }

  public static <T> RDD<T> objectFile(KindlingContext context, String path, int minPartitions) {
    if (!isSequenceFile(path)) {
      return context.objectFile(path, minPartitions);
    }
    return HadoopSupport.find()
        .orElseThrow(
            () -> new KindlingException(path + " was saved by Spark. " + HadoopSupport.HOW_TO_ADD))
        .sparkObjectFile(context, path, minPartitions);
  }

  private static boolean isSequenceFile(String path) {
    try {
      List<FileAccess.Entry> files = InputFiles.resolve(path);
      if (files.isEmpty()) {
        return false;
      }
      try (InputStream in = FileAccess.of(files.get(0).path()).open(files.get(0).path())) {
        return Arrays.equals(in.readNBytes(3), "SEQ".getBytes(StandardCharsets.US_ASCII));
      }
    } catch (IOException | KindlingException e) {
      // The files need not exist before the first job, which reports what is wrong with them.
      return false;
    }
  }

  public static void saveAsTextFile(RDDActions<?> rdd, String path) {
    Overwriting.save(rdd.context(), path, rdd::saveAsTextFile);
  }

  public static void saveAsObjectFile(RDDActions<?> rdd, String path) {
    Overwriting.save(rdd.context(), path, rdd::saveAsObjectFile);
  }
}
