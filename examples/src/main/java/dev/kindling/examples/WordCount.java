package dev.kindling.examples;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.Tuple2;
import java.io.PrintWriter;
import java.util.Iterator;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The classic: one shuffle, with combining on the map side. */
@Command(
    name = "wordcount",
    description = "Count the words of text files, and print the most frequent.")
final class WordCount implements Example {
  @Parameters(
      paramLabel = "PATH",
      description = "A file, a folder, a glob, or several of those separated by commas.")
  private String path = "";

  @Option(
      names = "--top",
      paramLabel = "N",
      converter = Positive.class,
      description = "How many words to print. Default: ${DEFAULT-VALUE}.")
  private int top = 20;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "Also save every word's count, in order, in this new folder.")
  private @Nullable String output;

  @Mixin private TextInput input = new TextInput();

  @Override
  public void run(KindlingContext context, PrintWriter out) {
    PairRDD<String, Long> counts = count(input.lines(context, path));
    if (output != null) {
      counts
          .rdd()
          .sortBy(count -> new Tuple2<>(-count._2(), count._1()), true, counts.getNumPartitions())
          .map(WordCount::row)
          .saveAsTextFile(output);
    }
    counts.takeOrdered(top, WordCount::mostFrequentFirst).forEach(count -> out.println(row(count)));
  }

  static PairRDD<String, Long> count(RDD<String> lines) {
    return lines
        .flatMap(WordCount::words)
        .mapToPair(word -> new Tuple2<>(word, 1L))
        .reduceByKey(Long::sum);
  }

  /** Splits at space, tab, line feed, vertical tab, form feed and carriage return. */
  private static Iterator<String> words(String line) {
    // Lazy, so that a very long line does not become a list of millions of words.
    StringTokenizer tokens = new StringTokenizer(line, " \t\n\013\f\r");
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return tokens.hasMoreTokens();
      }

      @Override
      public String next() {
        return tokens.nextToken();
      }
    };
  }

  static int mostFrequentFirst(Tuple2<String, Long> one, Tuple2<String, Long> other) {
    int order = other._2().compareTo(one._2());
    return order != 0 ? order : one._1().compareTo(other._1());
  }

  private static String row(Tuple2<String, Long> count) {
    return count._1() + "\t" + count._2();
  }
}
