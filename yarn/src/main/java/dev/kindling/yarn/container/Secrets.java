package dev.kindling.yarn.container;

import static java.util.Objects.requireNonNull;

import dev.kindling.cluster.tls.Certificates;
import dev.kindling.settings.Setting;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.security.Credentials;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.yarn.security.AMRMTokenIdentifier;
import org.jspecify.annotations.Nullable;

/**
 * An application's TLS key and the user's tokens. They travel in YARN's credentials, which are in
 * no command line, environment or staged file, and which YARN does not log.
 */
public final class Secrets {
  private static final List<String> KEY_FILES =
      List.of(Certificates.KEY_STORE, Certificates.PASSWORD);

  private final Credentials credentials;

  public Secrets(Credentials credentials) {
    this.credentials = new Credentials(credentials);
    // Only the application master may ask for containers.
    this.credentials
        .getAllTokens()
        .removeIf(token -> token.getKind().equals(AMRMTokenIdentifier.KIND_NAME));
  }

  /** Returns those that this container was started with. */
  public static Secrets ofContainer() throws IOException {
    return new Secrets(UserGroupInformation.getCurrentUser().getCredentials());
  }

  private static org.apache.hadoop.io.Text alias(String name) {
    return new org.apache.hadoop.io.Text("kindling." + name);
  }

  /** Returns a copy with one more secret, or without it if the value is null. */
  Secrets with(String name, byte @Nullable [] value) {
    Secrets copy = new Secrets(credentials);
    if (value == null) {
      copy.credentials.removeSecretKey(alias(name));
    } else {
      copy.credentials.addSecretKey(alias(name), value);
    }
    return copy;
  }

  byte[] get(String name) {
    return requireNonNull(credentials.getSecretKey(alias(name)), name);
  }

  /** Returns a copy with a new key, which is also left in a new folder. */
  public Secrets withNewKey(Path folder) throws IOException {
    Certificates.create(folder);
    Secrets secrets = this;
    for (String file : KEY_FILES) {
      secrets = secrets.with(file, Files.readAllBytes(folder.resolve(file)));
    }
    return secrets;
  }

  /** Puts the key in a new folder that only its owner can enter, and returns that. */
  public Path unpackKey() throws IOException {
    Path folder = Files.createTempDirectory(Path.of("").toAbsolutePath(), "key-");
    for (String file : KEY_FILES) {
      Files.write(folder.resolve(file), get(file));
    }
    return folder;
  }

  /** Returns them as Hadoop stores them. */
  public byte[] toBytes() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    credentials.writeTokenStorageToStream(new DataOutputStream(bytes));
    return bytes.toByteArray();
  }

  /** Returns the settings by which a process listens on a host, and trusts the key in a folder. */
  public static Map<String, String> settings(String host, Path key) {
    return Map.of(Setting.HOST.key(), host, Setting.TLS_FOLDER.key(), key.toString());
  }
}
