package dev.kindling.driver;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Sources name hosts, while nodes give their addresses. This looks each name up once. */
final class HostNames {
  private final Map<String, List<String>> known = new HashMap<>();

  /** Returns the names, each followed by its addresses if it has any. It may block. */
  List<String> withAddresses(List<String> names) {
    return names.stream()
        .flatMap(name -> known.computeIfAbsent(name, HostNames::lookUp).stream())
        .distinct()
        .toList();
  }

  private static List<String> lookUp(String name) {
    try {
      return Stream.concat(
              Stream.of(name),
              Arrays.stream(InetAddress.getAllByName(name)).map(InetAddress::getHostAddress))
          .toList();
    } catch (UnknownHostException e) {
      return List.of(name);
    }
  }
}
