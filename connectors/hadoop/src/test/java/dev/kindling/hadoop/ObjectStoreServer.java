package dev.kindling.hadoop;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.io.MD5Hash;

/** One bucket on loopback, with the part of S3's protocol that small files need. */
final class ObjectStoreServer implements AutoCloseable {
  final NavigableMap<String, byte[]> objects = new ConcurrentSkipListMap<>();

  /** The key of each upload and each copy, in order. */
  final List<String> writes = new CopyOnWriteArrayList<>();

  private final HttpServer server;

  ObjectStoreServer() throws IOException {
    // Otherwise each reply waits for a delayed acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/bucket",
        exchange -> {
          try (exchange) {
            serve(exchange, exchange.getRequestURI().getPath().replaceFirst("/bucket/?", ""));
          }
        });
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  private void serve(HttpExchange exchange, String key) throws IOException {
    byte[] stored = objects.get(key);
    switch (exchange.getRequestMethod()) {
      case "PUT" -> put(exchange, key);
      case "DELETE" -> {
        objects.remove(key);
        exchange.sendResponseHeaders(204, -1);
      }
      default -> {
        if (key.isEmpty()) {
          list(exchange);
        } else if (stored == null) {
          exchange.sendResponseHeaders(404, -1);
        } else {
          get(exchange, stored);
        }
      }
    }
  }

  private void put(HttpExchange exchange, String key) throws IOException {
    Headers headers = exchange.getRequestHeaders();
    byte[] body = exchange.getRequestBody().readAllBytes();
    byte[] content = headers.containsKey("x-amz-decoded-content-length") ? unchunk(body) : body;
    writes.add(key);
    if (headers.containsKey("x-amz-copy-source")) {
      exchange.sendResponseHeaders(501, -1);
    } else if (headers.containsKey("If-None-Match") && objects.containsKey(key)) {
      exchange.sendResponseHeaders(412, -1);
    } else {
      objects.put(key, content);
      exchange.getResponseHeaders().set("ETag", tag(content));
      exchange.sendResponseHeaders(200, -1);
    }
  }

  /** A signed body is a row of chunks, each after a line that begins with its length in hex. */
  private static byte[] unchunk(byte[] body) {
    String text = new String(body, StandardCharsets.ISO_8859_1);
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    for (int at = 0; ; ) {
      int start = text.indexOf("\r\n", at) + 2;
      int length = Integer.parseInt(text.substring(at, start - 2).split(";", 2)[0], 16);
      if (length == 0) {
        return content.toByteArray();
      }
      content.write(body, start, length);
      at = start + length + 2;
    }
  }

  private static String tag(byte[] content) {
    return '"' + MD5Hash.digest(content).toString() + '"';
  }

  private static void get(HttpExchange exchange, byte[] content) throws IOException {
    exchange.getResponseHeaders().set("ETag", tag(content));
    exchange.getResponseHeaders().set("Last-Modified", "Mon, 01 Jan 2024 00:00:00 GMT");
    if (exchange.getRequestMethod().equals("HEAD")) {
      exchange.getResponseHeaders().set("Content-Length", Integer.toString(content.length));
      exchange.sendResponseHeaders(200, -1);
      return;
    }
    String[] range = exchange.getRequestHeaders().getFirst("Range").split("[=-]", -1);
    int start = Integer.parseInt(range[1]);
    int end = Math.min(content.length, Integer.parseInt(range[2]) + 1);
    exchange.sendResponseHeaders(206, end - start);
    exchange.getResponseBody().write(content, start, end - start);
  }

  private void list(HttpExchange exchange) throws IOException {
    String query = exchange.getRequestURI().getQuery();
    Matcher given = Pattern.compile("prefix=([^&]*)").matcher(query);
    String prefix = given.find() ? given.group(1) : "";
    Set<String> entries = new LinkedHashSet<>();
    objects
        .subMap(prefix, prefix + Character.MAX_VALUE)
        .forEach(
            (key, content) -> {
              int slash = query.contains("delimiter=/") ? key.indexOf('/', prefix.length()) : -1;
              entries.add(
                  slash >= 0
                      ? "<CommonPrefixes><Prefix>%s</Prefix></CommonPrefixes>"
                          .formatted(key.substring(0, slash + 1))
                      : ("<Contents><Key>%s</Key><Size>%d</Size><ETag>%s</ETag>"
                              + "<LastModified>2024-01-01T00:00:00Z</LastModified></Contents>")
                          .formatted(key, content.length, tag(content)));
            });
    byte[] reply =
        ("<ListBucketResult><IsTruncated>false</IsTruncated>"
                + String.join("", entries)
                + "</ListBucketResult>")
            .getBytes(StandardCharsets.UTF_8);
    exchange.sendResponseHeaders(200, reply.length);
    exchange.getResponseBody().write(reply);
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
