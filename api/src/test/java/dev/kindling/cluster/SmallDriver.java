package dev.kindling.cluster;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.Broadcast;
import dev.kindling.core.KindlingException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Random;

/**
 * A driver with a small heap, for a test to pause. It keeps blocks on two nodes, and then does what
 * each line of its input says. Its arguments are a master and a {@link Trail}'s folder.
 */
final class SmallDriver {
  private SmallDriver() {}

  public static void main(String[] arguments) throws IOException {
    Trail trail = new Trail(arguments[1]);
    try (KindlingContext sc = new KindlingContext(arguments[0], "small")) {
      TestCluster.awaitExecutors(sc, 2);
      RDD<Long> kept = trail.noting("kept", sc.range(0, 600, 1, 6));
      kept.localCheckpoint();
      RDD<Long> moved = trail.noting("map", sc.range(0, 600, 1, 6)).repartition(2);
      System.out.println("ready: " + kept.union(moved).count());
      BufferedReader in =
          new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
      for (String order; (order = in.readLine()) != null; ) {
        try {
          long count =
              switch (order) {
                case "both" -> kept.union(moved).count();
                case "shuffle" -> moved.count();
                case "checkpoint" -> kept.count();
                default -> broadcastOverHalfTheHeap(sc);
              };
          System.out.println(order + ": " + count);
        } catch (KindlingException e) {
          System.out.println(order + ": " + e.getMessage().replace('\n', ' '));
        }
      }
    }
  }

  private static long broadcastOverHalfTheHeap(KindlingContext sc) {
    byte[] noise = new byte[(int) (Runtime.getRuntime().maxMemory() * 0.52)];
    new Random(1).nextBytes(noise);
    Broadcast<byte[]> shared = sc.broadcast(noise);
    try {
      return sc.range(0, 1, 1, 1).map(n -> shared.value().length).first();
    } finally {
      shared.destroy();
    }
  }
}
