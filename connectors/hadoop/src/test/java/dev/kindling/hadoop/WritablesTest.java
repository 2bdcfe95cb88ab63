package dev.kindling.hadoop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.core.Tuple2;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IntWritable;
import org.apache.hadoop.io.MapWritable;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.Text;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WritablesTest {
  private final KindlingContext sc = new KindlingContext("local[2]", "writables");

  @AfterEach
  void stop() {
    sc.close();
  }

  @Test
  void writablesFromHadoopsFilesNeverAlias(@TempDir File folder) throws IOException {
    String path = new File(folder, "theirs").toString();
    List<Tuple2<Text, MapWritable>> expected = new ArrayList<>();
    try (SequenceFile.Writer writer =
        SequenceFile.createWriter(
            new Configuration(),
            SequenceFile.Writer.file(new Path(path)),
            SequenceFile.Writer.keyClass(Text.class),
            SequenceFile.Writer.valueClass(MapWritable.class))) {
      for (int i = 0; i < 500; i++) {
        MapWritable value = new MapWritable();
        value.put(new Text("n"), new IntWritable(i));
        expected.add(new Tuple2<>(new Text("k".repeat(1 + i % 5)), value));
        writer.append(expected.get(i)._1(), value);
      }
    }
    for (PairRDD<Text, MapWritable> read :
        List.of(
            Hadoop.sequenceFile(sc, path, Text.class, MapWritable.class),
            Hadoop.newAPIHadoopFile(
                sc,
                path,
                org.apache.hadoop.mapreduce.lib.input.SequenceFileInputFormat.class,
                Text.class,
                MapWritable.class,
                new Configuration()))) {
      assertThat(read.cache().count()).isEqualTo(500);
      assertThat(read.collect()).isEqualTo(expected);
      assertThat(read.groupByKey().sortByKey().keys().map(Text::getLength).collect())
          .containsExactly(1, 2, 3, 4, 5);
    }
    assertThatThrownBy(() -> Hadoop.sequenceFile(sc, path, Long.class, MapWritable.class).count())
        .hasMessageContaining("holds org.apache.hadoop.io.Text");
  }
}
