package dev.kindling.jdbc;

import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.io.Serializable;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a database is, and the one place that knows its secrets and keeps them out of messages. */
record ConnectionSettings(String url, Map<String, String> properties) implements Serializable {
  private static final String SECRET_KEY = "(?i)\\w*(?:password|pwd|secret|token)\\w*";
  private static final Pattern SECRET =
      Pattern.compile(SECRET_KEY + "=(\\{[^}]*}|[^&;]+)|^jdbc:oracle:\\w+:[^/@]+/([^@]+)@");

  private static final Pattern USER = Pattern.compile("(?i)\\buser=([^&;]+)");

  ConnectionSettings {
    // Drivers that do not know this form log it as a bad port, password and all.
    if (url.matches("(?s)[^/]*//[^/?;=]*:[^?;=]*@.*")) {
      throw new IllegalArgumentException(
          "The JDBC address has a password before its host. Give that with withCredentials.");
    }
  }

  ConnectionSettings with(String key, String value) {
    Map<String, String> more = new HashMap<>(properties);
    more.put(key, value);
    return new ConnectionSettings(url, Map.copyOf(more));
  }

  /** Returns whether the database lets only one transaction write at a time. */
  boolean hasOneWriter() {
    return url.regionMatches(true, 0, "jdbc:sqlite:", 0, 12);
  }

  /**
   * Returns the settings for running a statement in batches. Connector/J sends a batch row by row
   * unless it may join the statements' texts, which a comment or a semicolon in them would break.
   */
  ConnectionSettings forBatchesOf(String sql) {
    String key = "rewriteBatchedStatements";
    boolean chosen = url.contains(key) || properties.containsKey(key);
    return url.startsWith("jdbc:mysql") && !chosen && !sql.matches("(?s).*(--|#|/\\*|;).*")
        ? with(key, "true")
        : this;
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
            + (thrown.getSQLState() == null ? "" : " [SQL state " + thrown.getSQLState() + "]")
            + (lost ? " Check that the database is up, and that every node can reach it." : ""),
        cause);
  }

  /**
   * Blanking a password where it stands would give away one that is an ordinary word, such as the
   * user's name. So a text that holds a secret is left out whole, and a secret that the address or
   * the user's name shows anyway is not looked for.
   */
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
    Matcher user = USER.matcher(url);
    String shown = this + " " + properties.getOrDefault("user", user.find() ? user.group(1) : "");
    String plain = text.replace(url, toString());
    return secrets.stream().anyMatch(secret -> !shown.contains(secret) && holds(plain, secret))
        ? "The driver's message is left out, since it holds a secret."
        : plain;
  }

  /** A very short secret within a longer word is chance. */
  private static boolean holds(String text, String secret) {
    return secret.length() >= 6
        ? text.contains(secret)
        : Pattern.compile("(?<!\\w)" + Pattern.quote(secret) + "(?!\\w)").matcher(text).find();
  }

  /** Cuts by the address's form alone, so that the result says nothing about any secret. */
  @Override
  public String toString() {
    return url.replaceFirst("(?is)^(jdbc:oracle:\\w+:[^/@]+)/.*@", "$1@")
        .replaceFirst("(?s)(?:[?;]|\\W" + SECRET_KEY + "=).*", "");
  }
}
