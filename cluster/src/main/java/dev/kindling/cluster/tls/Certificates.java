package dev.kindling.cluster.tls;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.util.FileTrees;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;

/**
 * Makes the key that a cluster's drivers and nodes share. They are equals, since any of them can
 * have the others run code, so there is one identity: each presents it, and trusts nothing else.
 */
public final class Certificates {
  public static final String KEY_STORE = "cluster.p12";
  public static final String PASSWORD = "password";

  private Certificates() {}

  /** Makes a folder that only its owner can read, for {@code kindling.cluster.tls-folder}. */
  public static void create(Path given) {
    Path folder = given.toAbsolutePath();
    if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
      throw new KindlingException(
          folder
              + " already exists, and is never written over. Choose a new folder for the"
              + " certificates.");
    }
    try {
      Files.createDirectories(requireNonNull(folder.getParent()));
      if (FileSystems.getDefault().supportedFileAttributeViews().contains("posix")) {
        Files.createDirectory(
            folder,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      } else {
        Files.createDirectory(folder);
      }
      try {
        fill(folder);
      } catch (IOException | InterruptedException e) {
        FileTrees.delete(folder);
        throw e;
      }
    } catch (IOException | InterruptedException e) {
      throw new KindlingException("Cannot make the certificates in " + folder + ": " + e, e);
    }
  }

  private static void fill(Path folder) throws IOException, InterruptedException {
    byte[] secret = new byte[24];
    new SecureRandom().nextBytes(secret);
    Path password =
        Files.writeString(folder.resolve(PASSWORD), HexFormat.of().formatHex(secret) + "\n");
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-alias",
                "kindling",
                "-keyalg",
                "EC",
                "-groupname",
                "secp256r1",
                "-dname",
                "CN=Kindling cluster",
                "-startdate",
                "-1d",
                "-validity",
                "3650",
                "-storetype",
                "PKCS12",
                "-keystore",
                folder.resolve(KEY_STORE).toString(),
                "-storepass:file",
                password.toString())
            .redirectErrorStream(true)
            .start();
    keytool.getOutputStream().close();
    String output = new String(keytool.getInputStream().readAllBytes(), Charset.defaultCharset());
    if (keytool.waitFor() != 0) {
      throw new IOException("keytool says: " + output.strip());
    }
  }
}
