package dev.kindling.yarn;

import dev.kindling.KindlingContext;
import dev.kindling.core.Tuple2;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;

/** What the tests submit. Its first argument says what it does. */
public final class Program {
  private Program() {}

  public static void main(String[] arguments) throws Exception {
    if (arguments[0].equals("exit")) {
      System.err.println(
          "Leaving with "
              + arguments[1]
              + System.getProperty("own.value")
              + Files.readString(Path.of("mark")));
      System.exit(3);
    }
    if (arguments[0].equals("wait")) {
      Files.createFile(Path.of(arguments[1]));
      new CountDownLatch(1).await();
    }
    try (KindlingContext sc = new KindlingContext()) {
      switch (arguments[0]) {
        case "count" -> count(sc, arguments[1], arguments[2], arguments[3]);
        case "hang" -> hang(sc);
        case "close-then-exit" -> sc.range(0, 10, 1, 1).count();
        default -> throw new IllegalStateException("The program has had enough.");
      }
    }
    if (arguments[0].equals("close-then-exit")) {
      System.exit(5);
    }
  }

  /** Unless the marker exists, the first task after the shuffle ends its node's JVM. */
  private static void count(KindlingContext sc, String input, String output, String marker) {
    sc.textFile(input, 4)
        .flatMap(line -> Arrays.asList(line.split(" ")).iterator())
        .mapToPair(word -> new Tuple2<>(word, 1L))
        .reduceByKey(Long::sum, 3)
        .map(
            count -> {
              if (new File(marker).createNewFile()) {
                Runtime.getRuntime().halt(137);
              }
              return count._1() + " " + count._2();
            })
        .saveAsTextFile(output);
  }

  private static void hang(KindlingContext sc) {
    System.err.println("The context is up.");
    sc.range(0, 1, 1, 1).foreach(number -> new CountDownLatch(1).await());
  }
}
