package dev.kindling.spark;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** Finds the jars that a program counts on without having been given them. */
final class Libraries {
  private Libraries() {}

  /**
   * Returns the common libraries that programs find among Spark's jars. They lie in the folder
   * {@code spark} beside this module, off the class path, so that a program's own versions win.
   */
  static List<Path> supplied() {
    CodeSource source = Libraries.class.getProtectionDomain().getCodeSource();
    if (source == null || !source.getLocation().getProtocol().equals("file")) {
      return List.of();
    }
    Path module = Path.of(URI.create(source.getLocation().toString()));
    File[] jars =
        module.resolveSibling("spark").toFile().listFiles((in, name) -> name.endsWith(".jar"));
    return jars == null ? List.of() : Arrays.stream(jars).map(File::toPath).sorted().toList();
  }

  /** Returns the jars, and then those that their manifests put on the class path. */
  static List<Path> withClassPaths(List<Path> jars) {
    List<Path> all = new ArrayList<>(jars);
    for (int i = 0; i < all.size(); i++) {
      try (JarFile jar = new JarFile(all.get(i).toFile(), false)) {
        Manifest manifest = jar.getManifest();
        String names =
            manifest == null
                ? null
                : manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
        for (String name : names == null ? new String[0] : names.strip().split("\\s+", -1)) {
          URI address = all.get(i).toUri().resolve(new URI(name));
          if ("file".equals(address.getScheme())
              && Files.isRegularFile(Path.of(address))
              && !all.contains(Path.of(address))) {
            all.add(Path.of(address));
          }
        }
      } catch (IOException | URISyntaxException e) {
        // Java passes over such entries too. A jar that is damaged is refused when it is read.
      }
    }
    return all;
  }
}
