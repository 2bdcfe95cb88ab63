package dev.kindling.cli.shell;

import dev.kindling.objects.serial.JarLoader;
import dev.kindling.objects.serial.ShellVariables;
import dev.kindling.util.FileTrees;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import jdk.jshell.execution.LoaderDelegate;
import jdk.jshell.spi.ExecutionControl.ClassBytecodes;
import jdk.jshell.spi.ExecutionControl.ClassInstallException;
import org.jspecify.annotations.Nullable;

/** Loads what is typed from a private folder, so that nodes can fetch each class as a resource. */
final class SnippetLoader extends JarLoader implements LoaderDelegate, ShellVariables.Keeper {
  private final Snippets snippets = new Snippets();
  private final Path folder = Files.createTempDirectory("kindling-shell-");

  SnippetLoader() throws IOException {
    super(SnippetLoader.class.getClassLoader());
    add(folder);
  }

  @Override
  public void load(ClassBytecodes[] classes) throws ClassInstallException {
    try {
      for (ClassBytecodes each : classes) {
        Path file = folder.resolve(each.name().replace('.', '/') + ".class");
        Files.createDirectories(file.getParent());
        Files.write(file, snippets.rewrite(each.bytecodes()));
      }
    } catch (IOException e) {
      throw new ClassInstallException(
          "Cannot write to " + folder + ": " + e, new boolean[classes.length]);
    }
  }

  @Override
  public void classesRedefined(ClassBytecodes[] classes) {
    // A class is never changed in place: JShell compiles a replacement under a new name.
  }

  @Override
  public void addToClasspath(String path) {
    Pattern.compile(File.pathSeparator).splitAsStream(path).map(Path::of).forEach(this::add);
  }

  @Override
  public Class<?> findClass(String name) throws ClassNotFoundException {
    // JShell asks through this method, also for classes that are defined already.
    synchronized (getClassLoadingLock(name)) {
      Class<?> defined = findLoadedClass(name);
      return defined != null ? defined : super.findClass(name);
    }
  }

  @Override
  public Set<Field> variablesOf(String className, @Nullable String method) {
    Set<Field> variables = new LinkedHashSet<>();
    for (Snippets.Member variable :
        className.startsWith("REPL.")
            ? snippets.variablesOf(className, method)
            : List.<Snippets.Member>of()) {
      try {
        variables.add(
            loadClass(variable.owner().replace('/', '.')).getDeclaredField(variable.name()));
      } catch (ReflectiveOperationException e) {
        throw new LinkageError(e.getMessage(), e);
      }
    }
    return variables;
  }

  @Override
  public void close() throws IOException {
    super.close();
    FileTrees.delete(folder);
  }
}
