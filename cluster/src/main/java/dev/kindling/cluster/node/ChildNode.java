package dev.kindling.cluster.node;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Master;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.util.Threads;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The process of a node that another JVM has started. Its settings come on standard input, which
 * that parent then holds open. However the parent ends, that input ends too, and with it this
 * process.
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
    ClusterNode node;
    try {
      node =
          new ClusterNode(
              Settings.load(values),
              Integer.parseInt(arguments[0]),
              Arrays.stream(arguments).skip(2).map(Master::endpoint).toList(),
              Integer.parseInt(arguments[1]));
    } catch (KindlingException e) {
      System.err.println("A node cannot start: " + e.getMessage());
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
                node.abandon();
              }
            });
    node.stopWithJvm();
    try {
      node.run(ready -> {});
    } catch (RuntimeException e) {
      System.err.println("A node has to stop: " + Failures.describe(e));
      Runtime.getRuntime().halt(1);
    }
  }

  public static void sendSettings(Process process, Map<String, String> settings) {
    try {
      DataOutputStream out = new DataOutputStream(process.getOutputStream());
      out.writeInt(settings.size());
      for (Map.Entry<String, String> setting : settings.entrySet()) {
        out.writeUTF(setting.getKey());
        out.writeUTF(setting.getValue());
      }
      out.flush();
    } catch (IOException e) {
      // It has ended already, and its parent will see its status.
    }
  }
}
