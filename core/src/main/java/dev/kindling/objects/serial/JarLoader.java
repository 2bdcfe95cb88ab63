package dev.kindling.objects.serial;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads classes from jars that may be added at any time. Its parent is asked first. */
public class JarLoader extends URLClassLoader {
  private static final Logger LOG = LoggerFactory.getLogger(JarLoader.class);

  static {
    registerAsParallelCapable();
  }

  public JarLoader(ClassLoader parent) {
    super(new URL[0], parent);
  }

  public final void add(Path jar) {
    try {
      addURL(jar.toUri().toURL());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Closes the jars. */
  public final void release() {
    try {
      close();
    } catch (IOException e) {
      LOG.debug("Cannot close a jar", e);
    }
  }
}
