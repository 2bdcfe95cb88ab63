package dev.kindling.hadoop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.objects.serial.JarLoader;
import dev.kindling.spark.SparkProgram;
import dev.kindling.util.Casts;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.BytesWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.SequenceFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SparkHadoopTest {
  private static final String PROGRAM =
      """
      import java.util.*;
      import org.apache.hadoop.io.*;
      import org.apache.hadoop.io.compress.*;
      import org.apache.hadoop.mapred.SequenceFileOutputFormat;
      import org.apache.hadoop.mapreduce.lib.input.TextInputFormat;
      import org.apache.hadoop.mapreduce.lib.output.TextOutputFormat;
      import org.apache.spark.SparkConf;
      import org.apache.spark.api.java.*;
      import scala.Tuple2;

      public class App implements java.util.function.Function<String, List<?>> {
        public List<?> apply(String in) {
          SparkConf conf = new SparkConf().set("spark.hadoop.validateOutputSpecs", "false");
          try (JavaSparkContext sc = new JavaSparkContext("local", "hadoop", conf)) {
            JavaPairRDD<String, Integer> pairs = JavaPairRDD.fromJavaRDD(sc.objectFile(in + "objects"));
            var writables = pairs.mapToPair(p -> new Tuple2<>(new Text(p._1), new IntWritable(p._2)));
            for (int i = 0; i < 2; i++) {
              writables.saveAsHadoopFile(in + "old", Text.class, IntWritable.class, SequenceFileOutputFormat.class);
            }
            writables.saveAsNewAPIHadoopFile(in + "new", Text.class, IntWritable.class, TextOutputFormat.class);
            pairs.saveAsTextFile(in + "gzip", GzipCodec.class);
            pairs.keys().saveAsTextFile(in + "deflate", DefaultCodec.class);
            List<Object> seen = new ArrayList<>();
            seen.add(sc.sequenceFile(in + "old", Text.class, IntWritable.class).map(Object::toString).collect());
            seen.add(sc.textFile(in + "gzip/*.gz").collect());
            seen.add(sc.newAPIHadoopFile(in + "deflate/*.deflate", TextInputFormat.class, LongWritable.class, Text.class,
                sc.hadoopConfiguration()).values().map(Text::toString).collect());
            sc.hadoopConfiguration().set("textinputformat.record.delimiter", "\\t");
            seen.add(sc.textFile(in + "new").first());
            return seen;
          }
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void aSparkJarUsesHadoopsFormatsAndReadsSparksObjectFiles() throws Exception {
    saveAsSparkWould(new scala.Tuple2<?, ?>[] {new scala.Tuple2<>("a", 1)});
    SparkProgram program = SparkProgram.read(List.of(compile()), "App").orElseThrow();
    assertThat(program.gaps()).isEmpty();
    assertThat(program.lacksHadoop(List.of())).isFalse();
    try (JarLoader loader = new JarLoader(getClass().getClassLoader())) {
      program.jars().forEach(loader::add);
      Function<String, List<?>> app =
          Casts.to(loader.loadClass("App").getConstructor().newInstance());
      assertThat(app.apply(folder + "/")).hasToString("[[(a,1)], [(a,1)], [a], a]");
    }
  }

  private void saveAsSparkWould(Object[] records) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(records);
    }
    try (SequenceFile.Writer out =
        SequenceFile.createWriter(
            new Configuration(),
            SequenceFile.Writer.file(new org.apache.hadoop.fs.Path(folder + "/objects/part-00000")),
            SequenceFile.Writer.keyClass(NullWritable.class),
            SequenceFile.Writer.valueClass(BytesWritable.class))) {
      out.append(NullWritable.get(), new BytesWritable(bytes.toByteArray()));
    }
  }

  private Path compile() throws Exception {
    String classPath;
    try (Stream<Path> spark = Files.list(Path.of("../../spark/target/spark-api"))) {
      classPath =
          Stream.concat(spark.map(Path::toString), Stream.of(System.getProperty("java.class.path")))
              .collect(Collectors.joining(File.pathSeparator));
    }
    String source = Files.writeString(folder.resolve("App.java"), PROGRAM).toString();
    Path jar = folder.resolve("app.jar");
    for (List<String> step :
        List.of(
            List.of("javac", "-proc:none", "-nowarn", "-cp", classPath, source),
            List.of("jar", "cf", jar.toString(), "-C", folder.toString(), "App.class"))) {
      String[] arguments = step.stream().skip(1).toArray(String[]::new);
      ToolProvider tool = ToolProvider.findFirst(step.get(0)).orElseThrow();
      assertThat(tool.run(System.out, System.err, arguments)).isZero();
    }
    return jar;
  }
}
