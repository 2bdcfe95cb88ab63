package dev.kindling.spark.port;

import static java.util.Objects.requireNonNull;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.Trees;
import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.lang.model.util.Elements;
import javax.tools.Diagnostic;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** One run of the JDK's compiler over some sources, against Kindling. It writes nothing. */
final class Compilation implements AutoCloseable {
  /** The project's other libraries are missing, so the compiler must go on after errors. */
  private static final List<String> OPTIONS =
      List.of("-proc:none", "-nowarn", "-Xmaxerrs", "1000000", "--should-stop=ifError=FLOW");

  private final StandardJavaFileManager files;
  private final JavacTask task;
  private final List<JavaFile> parsed = new ArrayList<>();
  private final Map<URI, List<Diagnostic<?>>> errors = new HashMap<>();

  /** Parses the sources, of which there must be at least one. */
  Compilation(List<SourceFile> sources) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      throw new KindlingException(
          "Porting needs a JDK, and this Java has no compiler. Set JAVA_HOME to a JDK.");
    }
    Map<URI, SourceFile> byAddress = new LinkedHashMap<>();
    sources.forEach(source -> byAddress.put(source.path.toUri(), source));
    files = compiler.getStandardFileManager(null, Locale.ROOT, null);
    files.setLocation(StandardLocation.SOURCE_PATH, List.of());
    task =
        (JavacTask)
            compiler.getTask(
                Writer.nullWriter(),
                files,
                this::report,
                OPTIONS,
                null,
                sources.stream().map(Compilation::asInput).toList());
    for (CompilationUnitTree unit : task.parse()) {
      URI address = unit.getSourceFile().toUri();
      parsed.add(
          new JavaFile(
              requireNonNull(byAddress.get(address)),
              unit,
              Trees.instance(task),
              errorsOf(address)));
    }
  }

  private static JavaFileObject asInput(SourceFile source) {
    return new SimpleJavaFileObject(source.path.toUri(), JavaFileObject.Kind.SOURCE) {
      private final String text = source.text;

      @Override
      public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return text;
      }
    };
  }

  private void report(Diagnostic<? extends JavaFileObject> diagnostic) {
    if (diagnostic.getKind() == Diagnostic.Kind.ERROR && diagnostic.getSource() != null) {
      errorsOf(diagnostic.getSource().toUri()).add(diagnostic);
    }
  }

  private List<Diagnostic<?>> errorsOf(URI address) {
    return errors.computeIfAbsent(address, absent -> new ArrayList<>());
  }

  List<JavaFile> files() {
    return parsed;
  }

  /** Gives the trees their types, as far as they can be known. */
  Elements analyze() throws IOException {
    task.analyze();
    return task.getElements();
  }

  @Override
  public void close() throws IOException {
    files.close();
  }
}
