package dev.kindling.cluster.shipping;

import static java.util.Objects.requireNonNull;

import dev.kindling.cluster.transport.BulkConnection;
import dev.kindling.cluster.transport.BulkServer;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.Backend;
import dev.kindling.executor.DriverLink;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.DriverId;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectStreamException;
import java.io.Serializable;
import java.net.URL;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a driver serves on the bulk channel: answers for tasks, its settings, its jars and its
 * classes.
 */
public final class DriverService implements BulkServer.Service {
  /** The driver's id guards against a new driver that has been given a dead one's port. */
  record Envelope(DriverId driver, Object request) implements Serializable {}

  /** Answered with the settings as text. */
  record GetSettings() implements Serializable {}

  /** Answered with the number of jars, which only grows. */
  record CountJars() implements Serializable {}

  /** Answered with the bytes of a jar as pages. */
  record GetJar(int index) implements Serializable {}

  /**
   * Answered with the contents of the first resource of that name, or of all; class files are
   * resources.
   */
  record GetResources(String name, boolean all) implements Serializable {}

  private final Backend.Host driver;
  private final Serialization serialization;

  public DriverService(Backend.Host driver) {
    this.driver = driver;
    this.serialization = driver.session().codecs().serialization();
  }

  @Override
  public void serve(BulkConnection connection) throws IOException {
    try {
      Envelope envelope = (Envelope) requireNonNull(connection.readObject(serialization));
      if (!envelope.driver().equals(driver.id())) {
        throw new KindlingException("The driver " + envelope.driver() + " has gone.");
      }
      if (envelope.request() instanceof GetJar jar) {
        connection.writeStream(out -> Files.copy(driver.jars().get(jar.index()), out));
      } else {
        connection.writeObject(answer(envelope.request()), serialization);
      }
    } catch (RuntimeException
        | ObjectStreamException
        | java.nio.file.FileSystemException
        | StackOverflowError e) {
      connection.writeFailure(Failures.describe(e));
    } catch (OutOfMemoryError e) {
      connection.writeFailure(
          "The driver ran out of memory while it answered a task ("
              + e
              + "). Give it a larger heap.");
    }
  }

  private @Nullable Object answer(Object request) throws IOException {
    if (request instanceof DriverLink.Request<?> question) {
      return driver.session().link().ask(question);
    }
    if (request instanceof GetResources resources) {
      return read(resources);
    }
    return request instanceof CountJars
        ? (Object) driver.jars().size()
        : driver.settings().export();
  }

  private List<byte[]> read(GetResources request) throws IOException {
    List<byte[]> contents = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (ClassLoader loader : serialization.classes().loaders()) {
      if (request.all()) {
        for (URL url : Collections.list(loader.getResources(request.name()))) {
          if (seen.add(url.toString())) {
            add(url.openStream(), contents);
          }
        }
      } else if (contents.isEmpty()) {
        add(loader.getResourceAsStream(request.name()), contents);
      }
    }
    return contents;
  }

  private static void add(@Nullable InputStream in, List<byte[]> contents) throws IOException {
    if (in != null) {
      try (in) {
        contents.add(in.readAllBytes());
      }
    }
  }
}
