package dev.kindling.yarn.container;

import dev.kindling.settings.Setting;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.yarn.api.ApplicationConstants;
import org.apache.hadoop.yarn.api.records.ContainerLaunchContext;
import org.apache.hadoop.yarn.api.records.LocalResource;
import org.apache.hadoop.yarn.api.records.LocalResourceType;
import org.apache.hadoop.yarn.api.records.LocalResourceVisibility;
import org.jspecify.annotations.Nullable;

/**
 * What the client tells the application master: how to start a JVM in a container, and what to do
 * at the end. It travels among the {@link Secrets}, since a program's arguments may be secret too.
 *
 * @param files what YARN puts in each container's folder, by name
 * @param staging the application's folder, which the master deletes
 * @param largestMachine the megabytes of the largest node manager
 * @param program what the master runs in cluster mode
 */
public record Launch(
    Map<String, StagedFile> files,
    Map<String, String> environment,
    String staging,
    long largestMachine,
    @Nullable Program program)
    implements Serializable {
  /** The archive of the jars, which applications share. */
  public static final String LIBRARIES = "__libraries__";

  /** The archive of the application's own files. */
  public static final String APPLICATION = "__application__";

  /** In that archive: Hadoop's configuration, and the flags and class path of every JVM. */
  public static final String HADOOP_CONF = "conf";

  public static final String JVM_FLAGS = "jvm.flags";

  /** Where a driver in cluster mode writes a report that is meant for the client's machine. */
  public static final String REPORT = "__report__.html";

  /** Settings that describe one machine or process, and would be wrong in a container. */
  public static final List<String> LOCAL_SETTINGS =
      Stream.of(
              Setting.HOST,
              Setting.BULK_PORT,
              Setting.DRIVER_PORT,
              Setting.HTTP_PORT,
              Setting.ADVERTISED_HOST,
              Setting.ADVERTISED_PORT,
              Setting.ADVERTISED_BULK_PORT,
              Setting.TLS_FOLDER,
              Setting.SCRATCH_FOLDER)
          .map(Setting::key)
          .toList();

  private static final String SECRET = "launch";

  /** A file for YARN's distributed cache, which checks its size and time. */
  public record StagedFile(URI address, long size, long modified, boolean archive, boolean shared)
      implements Serializable {
    LocalResource toResource() {
      return LocalResource.newInstance(
          org.apache.hadoop.yarn.api.records.URL.fromURI(address),
          archive ? LocalResourceType.ARCHIVE : LocalResourceType.FILE,
          shared ? LocalResourceVisibility.PRIVATE : LocalResourceVisibility.APPLICATION,
          size,
          modified);
    }
  }

  /**
   * A driver's JVM.
   *
   * @param command its main class and arguments
   * @param report where the master leaves the {@link Launch#REPORT}, if there is one
   */
  public record Program(List<String> flags, List<String> command, String report)
      implements Serializable {}

  /** Reads the one that the application master was given. */
  public static Launch from(Secrets secrets) throws IOException {
    try {
      return (Launch)
          new ObjectInputStream(new ByteArrayInputStream(secrets.get(SECRET))).readObject();
    } catch (ClassNotFoundException e) {
      throw new IOException(e);
    }
  }

  /** Returns the secrets for the application master. */
  public Secrets addTo(Secrets secrets) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(this);
    }
    return secrets.with(SECRET, bytes.toByteArray());
  }

  /** Returns the secrets for everything that the application master starts. */
  public static Secrets removeFrom(Secrets secrets) {
    return secrets.with(SECRET, null);
  }

  /** Describes a container's JVM. A shell reads the command, so no user's text is in it. */
  public ContainerLaunchContext context(String mainClass, ContainerSize size, Secrets secrets)
      throws IOException {
    Map<String, LocalResource> resources = new HashMap<>();
    files.forEach((name, file) -> resources.put(name, file.toResource()));
    String logs = ApplicationConstants.LOG_DIR_EXPANSION_VAR;
    List<String> command =
        List.of(
            "exec",
            "{{JAVA_HOME}}/bin/java",
            "-Xmx" + size.heapMegabytes() + "m",
            "-Djava.io.tmpdir={{PWD}}/tmp",
            "@" + APPLICATION + "/" + JVM_FLAGS,
            mainClass,
            "1>" + logs + "/stdout",
            "2>" + logs + "/stderr");
    return ContainerLaunchContext.newInstance(
        resources,
        new HashMap<>(environment),
        command,
        null,
        ByteBuffer.wrap(secrets.toBytes()),
        null);
  }

  /** Returns the text of a file from which {@code java} reads exactly these arguments. */
  public static String argumentFile(List<String> arguments) {
    return arguments.stream()
        .map(text -> text.replace("\\", "\\\\").replace("\"", "\\\""))
        .map(text -> '"' + text.replace("\n", "\\n").replace("\r", "\\r") + "\"\n")
        .collect(Collectors.joining());
  }
}
