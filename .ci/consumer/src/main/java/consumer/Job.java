package consumer;

import dev.kindling.KindlingContext;
import dev.kindling.core.StorageLevels;
import dev.kindling.core.Tuple2;

/** Sends the program's own lambdas and record through a shuffle and the disk. */
public final class Job {
  private record Parity(boolean even) {}

  public static void main(String[] arguments) throws ReflectiveOperationException {
    if (arguments.length > 1) {
      // The host's own actor system, of a library that only some builds of this project have.
      Class.forName(arguments[1]).getMethod("create").invoke(null);
    }
    try (KindlingContext sc = new KindlingContext(arguments[0], "consumer")) {
      System.out.println(
          sc.range(0, 1000)
              .mapToPair(number -> new Tuple2<>(new Parity(number % 2 == 0), number))
              .persist(StorageLevels.DISK_ONLY)
              .reduceByKey(Long::sum)
              .values()
              .takeOrdered(2));
    }
    System.exit(0);
  }
}
