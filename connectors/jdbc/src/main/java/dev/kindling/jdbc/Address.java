package dev.kindling.jdbc;

import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.io.Serializable;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.regex.Pattern;

/** Where a database is, and the one place that knows its secrets and keeps them out of messages. */
record Address(String url, Map<String, String> properties) implements Serializable {
  private static final String SECRET_KEY = "(?i)\\w*(?:password|pwd|secret|token)\\w*";
  private static final Pattern SECRET =
      Pattern.compile(SECRET_KEY + "=(\\{[^}]*}|[^&;]+)|^jdbc:oracle:\\w+:[^/@]+/([^@]+)@");

  Address {
    // Drivers that do not know this form log it as a bad port, password and all.
    if (url.matches("(?s)[^/]*//[^/?;=]*:[^?;=]*@.*")) {
      throw new IllegalArgumentException(
          "The JDBC address has a password before its host. Give that with withCredentials.");
    }
  }

  Address with(String key, String value) {
    Map<String, String> more = new HashMap<>(properties);
    more.put(key, value);
    return new Address(url, Map.copyOf(more));
  }

  Connection connect() throws SQLException {
    Properties given = new Properties();
    properties.forEach(given::setProperty);
    // DriverManager hides drivers from jars that were sent to a node.
    for (Driver driver : ServiceLoader.load(Driver.class)) {
      if (driver.acceptsURL(url)) {
        return driver.connect(url, given);
      }
    }
    try {
      return DriverManager.getDriver(url).connect(url, given);
    } catch (SQLException e) {
      throw e.getMessage() != null && e.getMessage().startsWith("No suitable driver")
          ? new SQLException(
              "No JDBC driver accepts the address. Check it, and put the database's driver on the"
                  + " class path")
          : e;
    }
  }

  /**
   * Returns a failure whose cause keeps the driver's state, code and stack, but none of its text
   * unscrubbed.
   */
  KindlingException failure(String doing, SQLException thrown) {
    SQLException cause =
        new SQLException(
            scrub(String.valueOf(thrown.getMessage())),
            thrown.getSQLState(),
            thrown.getErrorCode());
    cause.setStackTrace(thrown.getStackTrace());
    Throwable inner = thrown.getCause();
    String detail = inner instanceof IOException ? " (" + scrub(inner.toString()) + ")" : "";
    boolean lost = String.valueOf(thrown.getSQLState()).matches("08...|57P0[123]");
    return new KindlingException(
        "Cannot "
            + doing
            + " "
            + this
            + ": "
            + cause.getMessage()
            + detail
            + (lost ? " Check that the database is up, and that every node can reach it." : ""),
        cause);
  }

  private String scrub(String text) {
    List<String> secrets = new ArrayList<>();
    properties.forEach(
        (key, value) -> {
          if (key.matches(SECRET_KEY)) {
            secrets.add(value);
          }
        });
    SECRET
        .matcher(url)
        .results()
        .forEach(found -> secrets.add(found.group(found.group(1) == null ? 2 : 1)));
    return secrets.stream()
        .filter(secret -> !secret.isEmpty())
        .sorted(Comparator.comparingInt(String::length).reversed())
        .reduce(text, (clean, secret) -> clean.replace(secret, "***"));
  }

  @Override
  public String toString() {
    return scrub(url.replaceFirst("(?s)[?;].*", ""));
  }
}
