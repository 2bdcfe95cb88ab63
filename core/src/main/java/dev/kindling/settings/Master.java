package dev.kindling.settings;

import dev.kindling.core.KindlingException;
import dev.kindling.protocol.Endpoint;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a context runs its tasks. */
public sealed interface Master {
  /** On threads of this JVM. {@code attempts} is 0 where the master does not give it. */
  record Local(int threads, int attempts) implements Master {}

  /** In child JVMs on loopback. */
  record LocalCluster(int workers, int cores, int megabytes) implements Master {}

  /** On nodes that are already running. */
  record Remote(List<Endpoint> seeds) implements Master {}

  /** In containers of the YARN cluster that Hadoop's configuration names. */
  record Yarn() implements Master {}

  /** Reads a master such as {@code local[4]}. */
  static Master parse(String text) {
    String master = text.replaceAll("\\s", "");
    Matcher local =
        Pattern.compile("local(?:\\[(\\*|[1-9]\\d{0,4})(?:,([1-9]\\d{0,4}))?])?").matcher(master);
    if (local.matches()) {
      String threads = Objects.requireNonNullElse(local.group(1), "1");
      return new Local(
          threads.equals("*")
              ? Runtime.getRuntime().availableProcessors()
              : Integer.parseInt(threads),
          local.group(2) == null ? 0 : Integer.parseInt(local.group(2)));
    }
    Matcher cluster =
        Pattern.compile("local-cluster\\[([1-9]\\d{0,2}),([1-9]\\d{0,3}),([1-9]\\d{1,6})]")
            .matcher(master);
    if (cluster.matches()) {
      return new LocalCluster(
          Integer.parseInt(cluster.group(1)),
          Integer.parseInt(cluster.group(2)),
          Integer.parseInt(cluster.group(3)));
    }
    if (master.equals("yarn")) {
      return new Yarn();
    }
    if (master.startsWith("kindling://")) {
      return new Remote(
          Arrays.stream(master.substring("kindling://".length()).split(",", -1))
              .map(Master::endpoint)
              .toList());
    }
    throw new KindlingException(
        "The master '"
            + text
            + "' is not valid. Use local, local[N], local[*], local[N,attempts],"
            + " local-cluster[nodes,cores,MB], kindling://host:port[,host:port] or yarn, with"
            + " numbers from 1 up.");
  }

  /** Reads an address such as {@code 10.0.0.5:7077}. */
  static Endpoint endpoint(String text) {
    Matcher address =
        Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:.]+]):([1-9]\\d{0,4})").matcher(text.strip());
    if (!address.matches() || Integer.parseInt(address.group(2)) > 65535) {
      throw new KindlingException(
          "The node address '"
              + text
              + "' is not valid. Write host:port, as in the master kindling://127.0.0.1:7077.");
    }
    return new Endpoint(address.group(1), Integer.parseInt(address.group(2)));
  }
}
