package dev.kindling.spark.port;

import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.PackageTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreePath;
import dev.kindling.spark.SparkNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.Elements;
import javax.tools.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a ported file still needs from its author. The project's other libraries are unknown,
 * so of the compiler's errors only those about Kindling count.
 */
final class Leftovers {
  private final JavaFile file;
  private final Elements elements;
  private final Set<String> ownPackages;
  private final List<Note> notes = new ArrayList<>();

  private Leftovers(JavaFile file, Elements elements, Set<String> ownPackages) {
    this.file = file;
    this.elements = elements;
    this.ownPackages = ownPackages;
  }

  static List<Note> in(JavaFile file, Elements elements, Set<String> ownPackages) {
    return new Leftovers(file, elements, ownPackages).find();
  }

  private List<Note> find() {
    boolean usesEngine =
        file.imported.values().stream()
            .anyMatch(
                name -> name.startsWith("dev.kindling.") || name.startsWith("org.apache.spark."));
    for (TreePath path : file.paths) {
      Tree tree = path.getLeaf();
      if (tree instanceof MemberSelectTree select) {
        checkMember(select, select.getExpression(), select.getIdentifier().toString());
        if (!(path.getParentPath().getLeaf() instanceof MemberSelectTree)) {
          checkName(path, usesEngine);
        }
      } else if (tree instanceof MemberReferenceTree reference
          && reference.getMode() == MemberReferenceTree.ReferenceMode.INVOKE) {
        checkMember(tree, reference.getQualifierExpression(), reference.getName().toString());
      } else if (usesEngine && tree instanceof IdentifierTree name) {
        checkKnown(name);
      } else if (usesEngine
          && tree instanceof LiteralTree literal
          && literal.getValue() instanceof String value) {
        add(tree, "", Advice.onString(value));
      }
    }
    Set<Long> explained = notes.stream().map(Note::line).collect(Collectors.toSet());
    for (Diagnostic<?> error : file.errors) {
      String message = error.getMessage(Locale.ROOT);
      if ((message.contains("dev.kindling.")
              || error.getCode().equals("compiler.err.wrong.number.type.args"))
          && explained.add(error.getLineNumber())) {
        notes.add(
            new Note(
                file.source.name,
                error.getLineNumber(),
                "This does not compile against Kindling: " + gist(message) + "."));
      }
    }
    return notes;
  }

  /** Keeps the first line and the missing symbol, without packages. */
  private static String gist(String message) {
    return message
        .replaceFirst("\\R\\s*symbol:\\s*", ", ")
        .replaceFirst("(?s)\\R.*", "")
        .replaceAll("\\b[a-z][a-z.]*\\.(?=[A-Z])", "");
  }

  private void add(Tree tree, String subject, @Nullable String advice) {
    if (advice != null) {
      notes.add(file.note(tree, subject + advice));
    }
  }

  private void checkName(TreePath path, boolean usesEngine) {
    String name = JavaFile.dottedName(path.getLeaf());
    // Up to the first class, or to the star.
    String type = name.replaceFirst("(\\.[A-Z][\\w$]*)\\..*", "$1");
    if (path.getParentPath().getLeaf() instanceof PackageTree || isOwn(type)) {
      return;
    }
    add(path.getLeaf(), type + ": ", Advice.onType(type));
    String library = Advice.libraryOf(type);
    if (library != null && usesEngine && file.classOf(path.getLeaf()) == null) {
      add(path.getLeaf(), library, Port.LIBRARY);
    }
  }

  private boolean isOwn(String type) {
    return ownPackages.contains(JavaFile.qualifier(type))
        && (type.endsWith("*") || elements.getTypeElement(type) != null);
  }

  private void checkMember(Tree tree, Tree receiver, String name) {
    TypeElement type = file.classOf(receiver);
    if (type != null
        && SparkNames.classes().containsValue(type.getQualifiedName().toString())
        && !name.matches("class|this|super|\\*")
        && elements.getAllMembers(type).stream()
            .noneMatch(member -> member.getSimpleName().contentEquals(name))) {
      String advice = Advice.onMethod(name);
      // A chain begins on an earlier line than its later calls.
      notes.add(
          new Note(
              file.source.name,
              file.unit.getLineMap().getLineNumber(file.end(tree) - 1),
              type.getSimpleName()
                  + " has no "
                  + name
                  + "."
                  + (advice == null ? "" : " " + advice)));
    }
  }

  /** Finds the classes that a wildcard for one of Spark's packages used to import. */
  private void checkKnown(IdentifierTree tree) {
    String name = tree.getName().toString();
    TypeMirror type = file.type(tree);
    if (type != null
        && type.getKind() == TypeKind.ERROR
        && name.matches("[A-Z]\\w*[a-z]\\w*")
        && !file.imported.containsKey(name)
        && file.errors.stream()
            .anyMatch(
                error ->
                    error.getStartPosition() == file.start(tree)
                        && error.getCode().startsWith("compiler.err.cant.resolve"))
        && (name.startsWith("Spark")
            || file.unit.getImports().stream().noneMatch(this::isUnknownWildcard))) {
      add(
          tree,
          name + " is not imported. If it was Spark's: ",
          Advice.onType("org.apache.spark." + name));
    }
  }

  private boolean isUnknownWildcard(ImportTree tree) {
    String name = JavaFile.dottedName(tree.getQualifiedIdentifier());
    return name.endsWith(".*")
        && !name.startsWith("java")
        && !ownPackages.contains(JavaFile.qualifier(name));
  }
}
