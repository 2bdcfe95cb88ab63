package dev.kindling.cluster.local;

import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.core.KindlingException;
import dev.kindling.settings.Master;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.util.Threads;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The process of a {@code local-cluster} node. Its settings come on standard input, which its
 * driver then holds open. However the driver ends, that input ends too, and with it this process.
 */
public final class ChildNode {
  private ChildNode() {}

  /** The arguments are its port, its cores, and its seeds. */
  public static void main(String[] arguments) throws IOException {
    DataInputStream in = new DataInputStream(System.in);
    Map<String, String> values = new HashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      values.put(in.readUTF(), in.readUTF());
    }
    System.setIn(InputStream.nullInputStream());
    ClusterNode worker;
    try {
      worker =
          new ClusterNode(
              Settings.load(values),
              Integer.parseInt(arguments[0]),
              Arrays.stream(arguments).skip(2).map(Master::endpoint).toList(),
              Integer.parseInt(arguments[1]));
    } catch (KindlingException e) {
      System.err.println("A worker cannot start: " + e.getMessage());
      System.exit(1);
      return;
    }
    new Threads("kindling-lifeline")
        .start(
            () -> {
              try {
                in.transferTo(OutputStream.nullOutputStream());
              } catch (IOException e) {
                // A broken pipe means the same as a closed one.
              } finally {
                worker.abandon();
              }
            });
    worker.stopWithJvm();
    try {
      worker.run(ready -> {});
    } catch (RuntimeException e) {
      System.err.println("A worker has to stop: " + Failures.describe(e));
      Runtime.getRuntime().halt(1);
    }
  }
}
