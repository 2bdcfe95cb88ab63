package dev.kindling.cluster.shipping;

import dev.kindling.cluster.transport.BulkClient;
import dev.kindling.cluster.transport.BulkConnection;
import dev.kindling.core.KindlingException;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.ObjectStreamException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A node's way to one driver's {@link DriverService}. */
public final class DriverConnection {
  /**
   * A driver may take long to encode a broadcast. One that has died is noticed sooner, by its
   * silence.
   */
  private static final Duration LONGEST_ANSWER = Duration.ofMinutes(10);

  private static final BulkConnection.Patience PATIENCE =
      silence -> silence.compareTo(LONGEST_ANSWER) < 0;

  private final DriverId driver;
  private final Endpoint endpoint;
  private final BulkClient client;
  private final Serialization engineOnly;

  /**
   * The serialization knows only the engine's classes, and so never has to ask the driver for one.
   */
  public DriverConnection(
      DriverId driver, Endpoint endpoint, BulkClient client, Serialization engineOnly) {
    this.driver = driver;
    this.endpoint = endpoint;
    this.client = client;
    this.engineOnly = engineOnly;
  }

  public @Nullable Object ask(Object request, Serialization serialization) {
    return exchange(
        request,
        serialization,
        connection -> Casts.<Object>to(connection.readObject(serialization)));
  }

  public Map<String, String> settings() {
    return Casts.to(ask(new DriverService.GetSettings(), engineOnly));
  }

  int countJars() {
    return Casts.<Integer>to(ask(new DriverService.CountJars(), engineOnly));
  }

  List<byte[]> resources(String name, boolean all) {
    return Casts.to(ask(new DriverService.GetResources(name, all), engineOnly));
  }

  Path download(int jar, Path target) {
    return exchange(
        new DriverService.GetJar(jar),
        engineOnly,
        connection -> {
          save(connection, target);
          return target;
        });
  }

  /** A fault of this node's disk must not pass for one of the connection. */
  private static void save(BulkConnection connection, Path target) throws IOException {
    boolean reading = false;
    try (OutputStream out = new FileOutputStream(target.toFile())) {
      while (true) {
        reading = true;
        byte[] page = connection.readPage();
        reading = false;
        if (page == null) {
          return;
        }
        out.write(page);
      }
    } catch (IOException e) {
      if (reading) {
        throw e;
      }
      throw new KindlingException(
          "A node cannot write the driver's jar to "
              + target
              + ": "
              + e.getMessage()
              + ". Free some space there, or set "
              + Setting.SCRATCH_FOLDER
              + " to a larger disk.",
          e);
    }
  }

  private <T> T exchange(
      Object request, Serialization serialization, BulkClient.Opening<T> answer) {
    try {
      return client.call(
          endpoint,
          PATIENCE,
          connection -> {
            connection.writeObject(new DriverService.Envelope(driver, request), serialization);
            connection.flush();
            return answer.begin(connection);
          });
    } catch (BulkConnection.Declined e) {
      throw new KindlingException(String.valueOf(e.getMessage()));
    } catch (ObjectStreamException e) {
      throw new Refusal("An object cannot be sent to the driver: " + e, e);
    } catch (IOException e) {
      throw new KindlingException(
          "The driver at "
              + endpoint
              + " cannot be reached: "
              + e
              + ". Nodes must be able to connect to its "
              + Setting.HOST
              + " and "
              + Setting.BULK_PORT
              + ".",
          e);
    }
  }
}
