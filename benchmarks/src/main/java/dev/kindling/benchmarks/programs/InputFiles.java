package dev.kindling.benchmarks.programs;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** Writes the files that the programs read, before any of them is timed. */
public final class InputFiles {
  private static final int TRIPS = 1_000_000;
  private static final int INVOICES = 300_000;
  private static final int ARTICLES = 40_000;

  private InputFiles() {}

  public static void main(String[] arguments) throws IOException {
    write("words", Data.LINES, line -> words(10 * line, 10));
    write("articles", ARTICLES, number -> number + " " + words(60 * number, 60));
    write("trips", TRIPS, InputFiles::trip);
    write(
        "invoices",
        INVOICES,
        n -> n + ";" + LocalDate.ofEpochDay(20_000L + Data.pick(n, 400)) + ";branch " + n % 40);
    write(
        "items",
        4 * INVOICES,
        n -> Data.pick(n, INVOICES) + ";" + (1 + n % 6) + ";" + Data.pick(~n, 50_000) / 100.0);
  }

  static String path(String name) {
    return Path.of(System.getProperty("race.folder"), name + ".txt").toString();
  }

  private static String trip(long n) {
    return String.join(
        ",",
        "card-" + Data.pick(n, 50_000),
        String.valueOf(1_750_000_000L + Data.pick(~n, 200_000)),
        "Northern district stop " + Data.pick(3 * n, 3000),
        "regional express towards terminus " + n % 60,
        String.valueOf(120 + Data.pick(5 * n, 900)));
  }

  /** A few words are very common, and most are rare. */
  private static String words(long first, int count) {
    return LongStream.range(first, first + count)
        .mapToInt(word -> (int) Math.exp(Data.fraction(word) * Math.log(Data.VOCABULARY)))
        .mapToObj(
            rank -> Data.name(rank).substring(0, Math.min(Data.name(rank).length(), 2 + rank % 7)))
        .collect(Collectors.joining(" "));
  }

  private static void write(String name, int lines, LongFunction<String> line) throws IOException {
    try (Writer out = Files.newBufferedWriter(Path.of(path(name)))) {
      for (long number = 0; number < lines; number++) {
        out.append(line.apply(number)).append('\n');
      }
    }
  }
}
