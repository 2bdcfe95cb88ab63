package dev.kindling.spark.runtime;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Sets levels in Logback, where log4j's API ends up. It stands in for log4j 2's Configurator. The
 * parameters are objects, since log4j's classes are the program's and not on the class path.
 */
public final class LogLevels {
  private static final String ROOT = org.slf4j.Logger.ROOT_LOGGER_NAME;
  private static final List<String> LEVELS =
      List.of("ALL", "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL", "OFF");

  private LogLevels() {}

  public static void setRootLevel(Object level) {
    if (!LEVELS.contains(level.toString().toUpperCase(Locale.ROOT))) {
      throw new IllegalArgumentException(
          "There is no log level " + level + ". Use one of " + String.join(", ", LEVELS) + ".");
    }
    setLevel(ROOT, level);
  }

  public static void setAllLevels(String logger, Object level) {
    setLevel(logger, level);
  }

  /** The logger is a name, a class or one of log4j's loggers. */
  public static void setLevel(Object logger, @Nullable Object level) {
    if (level != null
        && LoggerFactory.getILoggerFactory().getClass().getName().startsWith("ch.qos.logback.")) {
      String name = logger instanceof String text ? text : nameOf(logger);
      Logback.set(name.isEmpty() ? ROOT : name, level.toString().toUpperCase(Locale.ROOT));
    }
  }

  private static String nameOf(Object logger) {
    try {
      return String.valueOf(logger.getClass().getMethod("getName").invoke(logger));
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(logger + " is not a logger.", e);
    }
  }

  /** A class of its own, as Logback may be absent. */
  private static final class Logback {
    static void set(String name, String level) {
      ((Logger) LoggerFactory.getLogger(name))
          .setLevel(Level.toLevel(level.replace("FATAL", "ERROR")));
    }
  }
}
