package dev.kindling.spark.port;

import static java.util.Objects.requireNonNull;

import com.sun.source.tree.ArrayAccessTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.NewArrayTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeCastTree;
import com.sun.source.util.TreePath;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites the calls that Kindling has no method for, where the compiler knows the receiver to be
 * Kindling's. It drops an argument only if evaluating that does nothing.
 */
final class Habits {
  private final JavaFile file;

  private Habits(JavaFile file) {
    this.file = file;
  }

  /** A rewritten call may give the next one in its chain a type, so it may take several passes. */
  static void apply(JavaFile file) {
    Habits habits = new Habits(file);
    for (TreePath path : file.paths) {
      Call call = Call.of(path.getLeaf());
      if (call != null) {
        habits.rewrite(call, path);
      } else if (path.getLeaf() instanceof NewClassTree made && made.getClassBody() == null) {
        habits.rewrite(made, path);
      }
    }
  }

  private void rewrite(Call call, TreePath path) {
    if (file.is(call.receiver(), KindlingContext.class)) {
      switch (call.shape()) {
        case "sc/0", "sparkContext/0" -> drop(call, path);
        case "setLogLevel/1" -> dropStatement(call, path);
        case "conf/0" -> file.edits.add(file.renaming(call, "getConf"));
        case "fromSparkContext/1", "toSparkContext/1" ->
            unwrap(path, call.arguments(), KindlingContext.class);
        case "read/0" -> readLines(call, path);
        default -> {}
      }
    } else if (file.is(call.receiver(), KindlingConf.class)) {
      if (call.shape().matches("(registerKryoClasses|setSparkHome)/1")) {
        drop(call, path);
      }
    } else if (file.is(call.receiver(), RDD.class) && call.shape().matches("fromRDD/2|toRDD/1")) {
      unwrap(path, call.arguments(), RDD.class);
    } else if (file.is(call.receiver(), PairRDD.class)
        && call.shape().equals("fromRDD/3")
        && areInert(call.arguments().subList(1, 3))) {
      file.edits.add(
          file.renaming(call, "fromJavaRDD"),
          between(call.arguments().get(0), call.arguments().get(2), ""));
    }
  }

  private void rewrite(NewClassTree made, TreePath path) {
    List<? extends ExpressionTree> arguments = made.getArguments();
    if (file.is(made.getIdentifier(), KindlingConf.class)
        && arguments.size() == 1
        && arguments.get(0).getKind() == Tree.Kind.BOOLEAN_LITERAL) {
      file.edits.add(file.replacing(arguments.get(0), ""));
    } else if (file.is(made.getIdentifier(), KindlingContext.class)) {
      if (arguments.size() == 1) {
        unwrap(path, arguments, KindlingContext.class);
      } else if (arguments.size() == 4 && isInert(arguments.get(2))) {
        shortenConstructor(arguments.get(1), arguments.get(3));
      }
    }
  }

  /** Spark's home, between these two, means nothing here. */
  private void shortenConstructor(Tree name, Tree jars) {
    boolean one = file.is(jars, String.class);
    if (!one && !String.valueOf(file.type(jars)).equals("java.lang.String[]")) {
      return;
    }
    String conf = KindlingConf.class.getName();
    String spelling = file.imported.containsValue(conf) ? JavaFile.simpleName(conf) : conf;
    file.edits.add(
        new Edits.Edit(
            /* start= */ file.end(name),
            /* end= */ file.start(jars),
            ", new " + spelling + "().setJars(" + (one ? "new String[] {" : "")),
        between(jars, jars, one ? "})" : ")"));
  }

  private void readLines(Call read, TreePath path) {
    if (Sessions.readsLines(path)) {
      Call toRdd = requireNonNull(Call.of(requireNonNull(Call.on(Call.on(path))).getLeaf()));
      file.edits.add(file.dropping(read), file.dropping(toRdd));
    }
  }

  /** Replaces what follows one tree, up to the end of another. */
  private Edits.Edit between(Tree after, Tree upTo, String text) {
    return new Edits.Edit(file.end(after), file.end(upTo), text);
  }

  /** Leaves the receiver of a call that would return it. */
  private void drop(Call call, TreePath path) {
    Tree.Kind parent = path.getParentPath().getLeaf().getKind();
    boolean standsAlone =
        call.receiver() instanceof MethodInvocationTree || call.receiver() instanceof NewClassTree;
    if (parent == Tree.Kind.EXPRESSION_STATEMENT && !standsAlone) {
      dropStatement(call, path);
    } else if (areInert(call.arguments())) {
      file.edits.add(file.dropping(call));
    }
  }

  private void dropStatement(Call call, TreePath path) {
    TreePath statement = path.getParentPath();
    if (statement.getLeaf() instanceof ExpressionStatementTree
        && isInert(call.receiver())
        && areInert(call.arguments())) {
      Tree parent = statement.getParentPath().getLeaf();
      if (parent instanceof BlockTree) {
        file.edits.removeLines(file.start(statement.getLeaf()), file.end(statement.getLeaf()));
      } else if (parent instanceof IfTree || parent instanceof CaseTree) {
        file.edits.add(file.replacing(statement.getLeaf(), "{}"));
      }
    }
  }

  /** Leaves the first argument of a call that would only wrap it. */
  private void unwrap(TreePath path, List<? extends ExpressionTree> arguments, Class<?> type) {
    Tree inner = arguments.get(0);
    boolean needsNoBrackets =
        inner instanceof MethodInvocationTree
            || inner instanceof NewClassTree
            || !JavaFile.dottedName(inner).isEmpty();
    if (file.is(inner, type)
        && needsNoBrackets
        && areInert(arguments.subList(1, arguments.size()))
        && !(path.getParentPath().getLeaf() instanceof ExpressionStatementTree)) {
      file.edits.add(
          new Edits.Edit(file.start(path.getLeaf()), file.start(inner), ""),
          between(inner, path.getLeaf(), ""));
    }
  }

  private static boolean areInert(@Nullable List<? extends Tree> trees) {
    return trees == null || trees.stream().allMatch(Habits::isInert);
  }

  private static boolean isInert(Tree tree) {
    Call call = Call.of(tree);
    if (call != null) {
      return JavaFile.dottedName(call.tree().getMethodSelect())
              .matches("System\\.get(env|Property)|.*\\.(classTag|kClassTag|vClassTag)")
          && areInert(call.arguments());
    }
    if (tree instanceof NewArrayTree array) {
      return areInert(array.getInitializers()) && areInert(array.getDimensions());
    }
    if (tree instanceof ArrayAccessTree access) {
      return isInert(access.getExpression()) && isInert(access.getIndex());
    }
    if (tree instanceof TypeCastTree cast) {
      return isInert(cast.getExpression());
    }
    return tree instanceof LiteralTree
        || !JavaFile.dottedName(tree).isEmpty()
        || (tree instanceof MemberSelectTree select
            && select.getIdentifier().contentEquals("class"));
  }
}
