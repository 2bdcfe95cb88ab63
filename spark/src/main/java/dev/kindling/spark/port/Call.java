package dev.kindling.spark.port;

import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreePath;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call of a method on a receiver, as in {@code receiver.name(arguments)}. */
record Call(
    MethodInvocationTree tree,
    ExpressionTree receiver,
    String name,
    List<? extends ExpressionTree> arguments) {
  /** Returns null if the tree is anything else. */
  static @Nullable Call of(@Nullable Tree tree) {
    return tree instanceof MethodInvocationTree call
            && call.getMethodSelect() instanceof MemberSelectTree select
        ? new Call(
            call, select.getExpression(), select.getIdentifier().toString(), call.getArguments())
        : null;
  }

  /** Returns the path to the call that an expression is the receiver of, or null. */
  static @Nullable TreePath on(@Nullable TreePath receiver) {
    TreePath outer = receiver == null ? null : receiver.getParentPath().getParentPath();
    Call call = outer == null ? null : of(outer.getLeaf());
    return call != null && receiver != null && call.receiver().equals(receiver.getLeaf())
        ? outer
        : null;
  }

  /** Returns the name and the number of arguments, as in {@code textFile/1}. */
  String shape() {
    return name + "/" + arguments.size();
  }

  /** Returns the shape of the call at a path, or no text if there is none. */
  static String shapeAt(@Nullable TreePath path) {
    Call call = path == null ? null : of(path.getLeaf());
    return call == null ? "" : call.shape();
  }
}
