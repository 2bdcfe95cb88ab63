package dev.kindling.spark.port;

import com.sun.source.tree.BlockTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.PackageTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Turns a SparkSession that is only a way to a context into the context. {@link Habits} then
 * rewrites the calls on it.
 */
final class Sessions {
  static final String SESSION = "org.apache.spark.sql.SparkSession";

  private final JavaFile file;
  private final List<Edits.Edit> edits = new ArrayList<>();

  private Sessions(JavaFile file) {
    this.file = file;
  }

  /**
   * Rewrites the builder if the file's one session is a local variable that goes nowhere else. It
   * must be made in {@code main} or name its master, since {@code getOrCreate} could otherwise be
   * meant to find a session that exists.
   */
  static boolean convert(JavaFile file, UnaryOperator<String> spelling) {
    boolean visible = SESSION.equals(file.imported.get("SparkSession"));
    List<TreePath> mentions = named(file, "SparkSession");
    TreePath variable = mentions.isEmpty() ? null : enclosing(mentions.get(0), VariableTree.class);
    if (!visible
        || variable == null
        || !(variable.getParentPath().getLeaf() instanceof BlockTree
            || variable.getParentPath().getLeaf() instanceof TryTree)) {
      return false;
    }
    VariableTree session = (VariableTree) variable.getLeaf();
    if (mentions.size() != (JavaFile.dottedName(session.getType()).isEmpty() ? 1 : 2)
        || !named(file, session.getName().toString()).stream().allMatch(Sessions::needsOnlyAContext)
        || file.paths.stream().anyMatch(Sessions::makesAnotherContext)) {
      return false;
    }
    TreePath method = enclosing(variable, MethodTree.class);
    boolean inMain =
        method != null && ((MethodTree) method.getLeaf()).getName().contentEquals("main");
    return new Sessions(file).rewrite(session.getInitializer(), inMain, spelling);
  }

  private static List<TreePath> named(JavaFile file, String name) {
    return file.paths.stream()
        .filter(
            path ->
                path.getLeaf() instanceof IdentifierTree tree && tree.getName().contentEquals(name))
        .filter(
            path ->
                enclosing(path, ImportTree.class) == null
                    && enclosing(path, PackageTree.class) == null)
        .toList();
  }

  private static @Nullable TreePath enclosing(TreePath path, Class<?> kind) {
    TreePath outer = path.getParentPath();
    return outer == null || kind.isInstance(outer.getLeaf()) ? outer : enclosing(outer, kind);
  }

  private static boolean needsOnlyAContext(TreePath use) {
    TreePath call = Call.on(use);
    return Call.shapeAt(call).matches("(sparkContext|stop|close|version)/0") || readsLines(call);
  }

  /** Returns whether the path is the first call of {@code read().textFile(path).javaRDD()}. */
  static boolean readsLines(@Nullable TreePath call) {
    return Call.shapeAt(call).equals("read/0")
        && Call.shapeAt(Call.on(call)).equals("textFile/1")
        && Call.shapeAt(Call.on(Call.on(call))).matches("(javaRDD|toJavaRDD)/0");
  }

  private static boolean makesAnotherContext(TreePath path) {
    return path.getLeaf() instanceof NewClassTree made
        && JavaFile.dottedName(made.getIdentifier()).endsWith("SparkContext")
        && !(made.getArguments().size() == 1
            && Call.shapeAt(new TreePath(path, made.getArguments().get(0)))
                .equals("sparkContext/0"));
  }

  private boolean rewrite(@Nullable Tree chain, boolean inMain, UnaryOperator<String> spelling) {
    Call last = Call.of(chain);
    if (last == null || !last.shape().equals("getOrCreate/0")) {
      return false;
    }
    boolean hasMaster = false;
    Call call = Call.of(last.receiver());
    for (; call != null && rewriteSetting(call); call = Call.of(call.receiver())) {
      hasMaster |= call.name().equals("master");
    }
    Call builder =
        call != null && call.shape().equals("config/1") ? Call.of(call.receiver()) : call;
    if (call == null
        || builder == null
        || !builder.shape().equals("builder/0")
        || !JavaFile.dottedName(builder.receiver()).equals("SparkSession")
        || !(inMain || hasMaster)) {
      return false;
    }
    String context = "new " + spelling.apply(KindlingContext.class.getName()) + "(";
    if (call.equals(builder)) {
      edits.add(
          file.replacing(
              call.tree(), context + "new " + spelling.apply(KindlingConf.class.getName()) + "()"));
    } else if (isConf(call.arguments().get(0))) {
      edits.add(file.replacing(call.tree(), context + call.arguments().get(0) + ".clone()"));
    } else {
      return false;
    }
    edits.add(new Edits.Edit(file.end(last.receiver()), file.end(last.tree()), ")"));
    file.edits.add(edits.toArray(Edits.Edit[]::new));
    return true;
  }

  private boolean isConf(Tree argument) {
    return file.paths.stream()
        .anyMatch(
            path ->
                path.getLeaf() instanceof VariableTree variable
                    && variable.getName().contentEquals(JavaFile.dottedName(argument))
                    && JavaFile.dottedName(variable.getType()).endsWith("SparkConf"));
  }

  private boolean rewriteSetting(Call call) {
    switch (call.shape()) {
      case "appName/1" -> edits.add(file.renaming(call, "setAppName"));
      case "master/1" -> edits.add(file.renaming(call, "setMaster"));
      case "config/2" -> {
        edits.add(file.renaming(call, "set"));
        Tree value = call.arguments().get(1);
        if (value.getKind() != Tree.Kind.STRING_LITERAL) {
          edits.add(new Edits.Edit(file.start(value), file.start(value), "String.valueOf("));
          edits.add(new Edits.Edit(file.end(value), file.end(value), ")"));
        }
      }
      default -> {
        return false;
      }
    }
    return true;
  }
}
