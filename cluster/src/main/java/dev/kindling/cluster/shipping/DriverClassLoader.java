package dev.kindling.cluster.shipping;

import dev.kindling.objects.serial.JarLoader;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One driver's classes on a node: those in its jars, and any others that the driver itself can
 * load, fetched one by one. Each driver has a loader of its own, so none sees another's classes.
 */
public final class DriverClassLoader extends JarLoader {
  static {
    registerAsParallelCapable();
  }

  private final DriverConnection driver;
  private final Path folder;
  private final Map<DriverService.GetResources, List<URL>> resources = new ConcurrentHashMap<>();
  private final AtomicInteger files = new AtomicInteger();
  private final Object downloading = new Object();
  private final Map<Class<?>, AutoCloseable> attachments = new HashMap<>();
  private volatile boolean closed;
  private int jars;

  /** What is fetched is kept in the folder. */
  public DriverClassLoader(DriverConnection driver, Path folder) {
    super(DriverClassLoader.class.getClassLoader());
    this.driver = driver;
    this.folder = folder;
  }

  /** Fetches the jars that the driver has added, and returns whether there were any. */
  public boolean catchUp() {
    int known = driver.countJars();
    synchronized (downloading) {
      boolean any = jars < known;
      for (; jars < known; jars++) {
        add(driver.download(jars, folder.resolve(jars + ".jar")));
      }
      if (any) {
        resources.clear();
      }
      return any;
    }
  }

  /**
   * Returns the one object of a type that a connector keeps for this driver, and that goes with it.
   */
  public <T extends AutoCloseable> T attachment(Class<T> type, Supplier<T> first) {
    synchronized (attachments) {
      if (closed) {
        throw new CancellationException("The task's driver has left");
      }
      return type.cast(attachments.computeIfAbsent(type, absent -> first.get()));
    }
  }

  @Override
  public void close() throws IOException {
    synchronized (attachments) {
      closed = true;
    }
    new LoaderCleanup(this).run(attachments.values());
    super.close();
  }

  /** Returns the class if this loader has defined it, without loading anything. */
  @Nullable Class<?> defined(String name) {
    Class<?> loaded = findLoadedClass(name);
    return loaded != null && loaded.getClassLoader() == this ? loaded : null;
  }

  Class<?> define(String name, byte[] bytes) {
    return defineClass(name, bytes, 0, bytes.length);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    String file = name.replace('.', '/') + ".class";
    if (!closed && super.findResource(file) == null) {
      catchUp();
    }
    if (super.findResource(file) != null) {
      return super.findClass(name);
    }
    List<byte[]> found = fromDriver(file, false);
    if (found.isEmpty()) {
      throw new ClassNotFoundException(name);
    }
    return defineClass(name, found.get(0), 0, found.get(0).length);
  }

  @Override
  public @Nullable URL findResource(String name) {
    URL inJar = super.findResource(name);
    return inJar != null ? inJar : fetch(name, false).stream().findFirst().orElse(null);
  }

  /** The driver's answer includes what its jars hold. */
  @Override
  public Enumeration<URL> findResources(String name) {
    return Collections.enumeration(fetch(name, true));
  }

  private List<URL> fetch(String name, boolean all) {
    DriverService.GetResources request = new DriverService.GetResources(name, all);
    List<URL> urls = resources.get(request);
    if (urls == null) {
      urls = fromDriver(name, all).stream().map(this::keep).toList();
      // That there is none may change with the next jar, or the next line typed in a shell.
      if (!urls.isEmpty()) {
        resources.put(request, urls);
      }
    }
    return urls;
  }

  /** Libraries still look for things while they shut down, when the driver has left. */
  private List<byte[]> fromDriver(String name, boolean all) {
    return closed ? List.of() : driver.resources(name, all);
  }

  private URL keep(byte[] content) {
    File file = folder.resolve("resource-" + files.incrementAndGet()).toFile();
    try (OutputStream out = new FileOutputStream(file)) {
      out.write(content);
      return file.toURI().toURL();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
