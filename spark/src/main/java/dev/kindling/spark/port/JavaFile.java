package dev.kindling.spark.port;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeParameterTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.tools.Diagnostic;
import org.jspecify.annotations.Nullable;

/** A parsed source, and the edits that one pass makes to it. */
final class JavaFile {
  final SourceFile source;
  final CompilationUnitTree unit;
  final List<Diagnostic<?>> errors;
  final Edits edits;

  /** All its trees, each before those within it. */
  final List<TreePath> paths = new ArrayList<>();

  /** The simple names that it uses, declares or imports. */
  final Set<String> names = new HashSet<>();

  /** The full names that it imports one by one, by their simple names. */
  final Map<String, String> imported = new HashMap<>();

  private final Trees trees;

  JavaFile(SourceFile source, CompilationUnitTree unit, Trees trees, List<Diagnostic<?>> errors) {
    this.source = source;
    this.unit = unit;
    this.trees = trees;
    this.errors = errors;
    this.edits = new Edits(source.text);
    new TreePathScanner<@Nullable Void, @Nullable Void>() {
      @Override
      public @Nullable Void scan(@Nullable Tree tree, @Nullable Void unused) {
        if (tree != null) {
          paths.add(new TreePath(getCurrentPath(), tree));
          names.add(
              tree instanceof IdentifierTree name ? name.getName().toString() : declaredName(tree));
        }
        return super.scan(tree, null);
      }
    }.scan(new TreePath(unit), null);
    for (ImportTree each : unit.getImports()) {
      String name = dottedName(each.getQualifiedIdentifier());
      imported.put(simpleName(name), name);
    }
    imported.remove("*");
    names.addAll(imported.keySet());
  }

  /** Returns the name of the type or the variable that a tree declares, or else no text. */
  static String declaredName(Tree tree) {
    if (tree instanceof ClassTree type) {
      return type.getSimpleName().toString();
    }
    if (tree instanceof TypeParameterTree type) {
      return type.getName().toString();
    }
    return tree instanceof VariableTree variable ? variable.getName().toString() : "";
  }

  /** Returns a tree's text if it is only names and dots, or else no text. */
  static String dottedName(@Nullable Tree tree) {
    if (tree instanceof MemberSelectTree select) {
      String qualifier = dottedName(select.getExpression());
      return qualifier.isEmpty() ? "" : qualifier + "." + select.getIdentifier();
    }
    return tree instanceof IdentifierTree name ? name.getName().toString() : "";
  }

  static String simpleName(String name) {
    return name.substring(name.lastIndexOf('.') + 1);
  }

  static String qualifier(String name) {
    return name.substring(0, Math.max(0, name.lastIndexOf('.')));
  }

  String packageName() {
    return dottedName(unit.getPackageName());
  }

  /** Returns the full names of its top-level types. */
  List<String> types() {
    String prefix = packageName().isEmpty() ? "" : packageName() + ".";
    return unit.getTypeDecls().stream()
        .filter(ClassTree.class::isInstance)
        .map(type -> prefix + declaredName(type))
        .toList();
  }

  int start(Tree tree) {
    return (int) trees.getSourcePositions().getStartPosition(unit, tree);
  }

  int end(Tree tree) {
    return (int) trees.getSourcePositions().getEndPosition(unit, tree);
  }

  Edits.Edit replacing(Tree tree, String text) {
    return new Edits.Edit(start(tree), end(tree), text);
  }

  /** Returns the edit that renames a call's method. */
  Edits.Edit renaming(Call call, String name) {
    int end = end(call.tree().getMethodSelect());
    return new Edits.Edit(end - call.name().length(), end, name);
  }

  /** Returns the edit that leaves only a call's receiver. */
  Edits.Edit dropping(Call call) {
    return new Edits.Edit(end(call.receiver()), end(call.tree()), "");
  }

  @Nullable TypeMirror type(Tree tree) {
    // The type is the tree's own, whatever the path to it.
    return trees.getTypeMirror(new TreePath(new TreePath(unit), tree));
  }

  /** Returns the class of an analyzed tree, or null if it has none or that is not known. */
  @Nullable TypeElement classOf(Tree tree) {
    return type(tree) instanceof DeclaredType known && known.getKind() == TypeKind.DECLARED
        ? (TypeElement) known.asElement()
        : null;
  }

  boolean is(Tree tree, Class<?> type) {
    TypeElement found = classOf(tree);
    return found != null && found.getQualifiedName().contentEquals(type.getName());
  }

  Note note(Tree tree, String text) {
    return new Note(source.name, unit.getLineMap().getLineNumber(start(tree)), text);
  }

  /** Makes the edits, and returns whether the text has changed. */
  boolean save() {
    String before = source.text;
    source.text = edits.apply();
    return !source.text.equals(before);
  }
}
