package dev.kindling.examples;

import dev.kindling.KindlingContext;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;

/** A program whose fields are filled from the command line before it runs. */
public interface Example {
  /** Returns a new instance of each example. */
  static List<Example> all() {
    return List.of(
        new WordCount(),
        new TopAdverts(),
        new PageRank(),
        new KMeans(),
        new Pi(),
        new WordService());
  }

  /** Runs the program and prints its results. */
  void run(KindlingContext context, PrintWriter out) throws IOException, InterruptedException;
}
