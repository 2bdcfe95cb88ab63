package dev.kindling.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.slf4j.Logger;

/**
 * Sends logs to stderr, from WARN up or from the level in KINDLING_LOG. It is code because an XML
 * file slows every start, and would compete with a program's own logback.xml, to which this yields.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  /** Logback finds this class as a service. */
  public Logging() {}

  /** Returns whether the user has asked for more than warnings, and so for stack traces. */
  static boolean isVerbose() {
    return !level().isGreaterOrEqual(Level.WARN);
  }

  private static Level level() {
    return Level.toLevel(System.getenv("KINDLING_LOG"), Level.WARN);
  }

  @Override
  public ExecutionStatus configure(LoggerContext loggers) {
    ClassLoader loader = Logging.class.getClassLoader();
    if (System.getProperty("logback.configurationFile") != null
        || loader.getResource("logback.xml") != null
        || loader.getResource("logback-test.xml") != null) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    Stderr stderr = new Stderr();
    stderr.setContext(loggers);
    stderr.start();
    loggers.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(level());
    loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(stderr);
    // Every use of Hadoop would warn that it runs on its Java classes, as it is meant to here.
    loggers.getLogger("org.apache.hadoop.util.NativeCodeLoader").setLevel(Level.ERROR);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  private static final class Stderr extends AppenderBase<ILoggingEvent> {
    @Override
    protected void append(ILoggingEvent event) {
      String logger = event.getLoggerName();
      String text =
          DateTimeFormatter.ofPattern("HH:mm:ss.SSS", Locale.ROOT)
                  .format(event.getInstant().atZone(ZoneId.systemDefault()))
              + " "
              + event.getLevel()
              + " "
              + logger.substring(logger.lastIndexOf('.') + 1)
              + ": "
              + event.getFormattedMessage();
      IThrowableProxy failure = event.getThrowableProxy();
      if (failure != null) {
        boolean engine = logger.startsWith("dev.kindling.") || logger.startsWith("akka.");
        text +=
            engine && !isVerbose()
                ? " (" + failure.getClassName() + ": " + failure.getMessage() + ")"
                : System.lineSeparator() + ThrowableProxyUtil.asString(failure).stripTrailing();
      }
      System.err.println(text);
    }
  }
}
