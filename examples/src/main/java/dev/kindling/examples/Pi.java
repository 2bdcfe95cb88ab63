package dev.kindling.examples;

import dev.kindling.KindlingContext;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.SplittableRandom;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Pure computation: the share of random points in a square that fall within a quarter circle. */
@Command(name = "pi", description = "Estimate pi from random points.")
final class Pi implements Example {
  @Option(
      names = "--samples",
      paramLabel = "N",
      converter = Positive.class,
      description = "How many points to draw. Default: ${DEFAULT-VALUE}.")
  private int samples = 1_000_000;

  @Override
  public void run(KindlingContext context, PrintWriter out) {
    long inside = context.range(0, samples).filter(Pi::hits).count();
    out.printf(Locale.ROOT, "%.6f%n", 4.0 * inside / samples);
  }

  /** Each point has its own seed, so the estimate is the same on any master and after any retry. */
  private static boolean hits(long sample) {
    SplittableRandom random = new SplittableRandom(sample);
    double x = random.nextDouble();
    double y = random.nextDouble();
    return x * x + y * y < 1;
  }
}
