package dev.kindling.spark.port;

import static java.util.Objects.requireNonNull;

import com.sun.source.tree.BlockTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.InstanceOfTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.NewArrayTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeCastTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreeScanner;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.spark.SparkNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Gives Spark's classes their Kindling names in one file. It goes by Java's rules of scope and
 * needs no types, since Spark's jars are not at hand.
 */
final class Renaming {
  /** The types that a project declares: top-level ones by full name, and members by simple name. */
  record Declared(Set<String> topLevel, Set<String> members) {
    static Declared in(List<JavaFile> files) {
      Declared all = new Declared(new HashSet<>(), new HashSet<>());
      for (JavaFile file : files) {
        all.topLevel.addAll(file.types());
        file.paths.stream()
            .filter(
                path ->
                    path.getLeaf() instanceof ClassTree
                        && path.getParentPath().getLeaf() instanceof ClassTree)
            .forEach(path -> all.members.add(JavaFile.declaredName(path.getLeaf())));
      }
      return all;
    }
  }

  private final JavaFile file;
  private final Declared project;
  private final Map<String, String> table = new TreeMap<>(SparkNames.classes());

  /** Spark's classes that the file knows by their simple names. */
  private final Map<String, String> visible = new TreeMap<>();

  private final Set<String> newImports = new HashSet<>();

  private Renaming(JavaFile file, Declared project) {
    this.file = file;
    this.project = project;
    table.keySet().removeAll(project.topLevel());
  }

  static void apply(JavaFile file, Declared project) {
    new Renaming(file, project).run();
  }

  private void run() {
    boolean sessions = Sessions.convert(file, this::spelling);
    if (sessions) {
      table.put(Sessions.SESSION, KindlingContext.class.getName());
    }
    findVisible();
    Set<String> used = new TreeSet<>();
    for (TreePath path : file.paths) {
      String name = JavaFile.dottedName(path.getLeaf());
      String full = visible.get(name);
      if (full != null && meansTheImportedType(path, name)) {
        used.add(full);
        file.edits.add(file.replacing(path.getLeaf(), spelling(target(full))));
      } else if (table.containsKey(name)
          && !(path.getParentPath().getLeaf() instanceof ImportTree)) {
        file.edits.add(file.replacing(path.getLeaf(), target(name)));
      }
    }
    rewriteImports(used, sessions);
  }

  private String target(String sparkName) {
    return requireNonNull(table.get(sparkName));
  }

  private void findVisible() {
    Set<String> packages = new HashSet<>(Set.of(file.packageName()));
    file.unit.getImports().forEach(each -> packages.add(wildcardPackage(each)));
    for (String full : table.keySet()) {
      String simple = JavaFile.simpleName(full);
      boolean hidden =
          file.imported.containsKey(simple)
              || project
                  .topLevel()
                  .contains(
                      file.packageName().isEmpty() ? simple : file.packageName() + "." + simple);
      if (full.equals(file.imported.get(simple))
          || (!hidden && packages.contains(JavaFile.qualifier(full)))) {
        visible.put(simple, full);
      }
    }
  }

  private static String wildcardPackage(ImportTree tree) {
    String name = JavaFile.dottedName(tree.getQualifiedIdentifier());
    return !tree.isStatic() && name.endsWith(".*") ? JavaFile.qualifier(name) : "";
  }

  /** Returns a class's simple name, or its full one if the simple one may mean something else. */
  private String spelling(String target) {
    String simple = JavaFile.simpleName(target);
    boolean taken = file.names.contains(simple) || project.members().contains(simple);
    boolean sameName =
        visible.containsKey(simple) && target(requireNonNull(visible.get(simple))).equals(target);
    return taken && !sameName && !target.equals(file.imported.get(simple)) ? target : simple;
  }

  /**
   * A wildcard becomes an import for each class that is used. Kindling's packages hold other names
   * than Spark's, so a wildcard for them could make a name ambiguous.
   */
  private void rewriteImports(Set<String> used, boolean sessions) {
    Set<String> own = importsFor(used, file.packageName());
    if (!own.isEmpty()) {
      int end = file.end(file.unit.getPackage());
      String line = file.edits.newLine(file.start(file.unit.getPackage()));
      file.edits.add(new Edits.Edit(end, end, line + line + statements(own, line)));
    }
    Set<String> packages =
        table.keySet().stream().map(JavaFile::qualifier).collect(Collectors.toSet());
    Set<String> ownPackages =
        project.topLevel().stream().map(JavaFile::qualifier).collect(Collectors.toSet());
    for (ImportTree each : file.unit.getImports()) {
      String name = JavaFile.dottedName(each.getQualifiedIdentifier());
      String wildcard = wildcardPackage(each);
      Set<String> targets = new TreeSet<>();
      if (table.containsKey(name)) {
        addImport(target(name), targets);
      } else if (packages.contains(wildcard)) {
        targets.addAll(importsFor(used, wildcard));
      } else {
        continue;
      }
      if (sessions && JavaFile.qualifier(name).equals(JavaFile.qualifier(Sessions.SESSION))) {
        addImport(KindlingConf.class.getName(), targets);
      }
      // The wildcard may serve for more: the project's own classes, or the rest of Scala or of SQL.
      if (!wildcard.isEmpty()
          && (ownPackages.contains(wildcard) || wildcard.matches("scala|.*\\.sql"))) {
        int start = file.start(each);
        String line = file.edits.newLine(start);
        file.edits.add(
            new Edits.Edit(
                start, start, targets.isEmpty() ? "" : statements(targets, line) + line));
      } else if (targets.isEmpty()) {
        file.edits.removeLines(file.start(each), file.end(each));
      } else {
        file.edits.add(
            file.replacing(each, statements(targets, file.edits.newLine(file.start(each)))));
      }
    }
  }

  private Set<String> importsFor(Set<String> used, String sparkPackage) {
    Set<String> targets = new TreeSet<>();
    for (String full : used) {
      if (JavaFile.qualifier(full).equals(sparkPackage) && !file.imported.containsValue(full)) {
        addImport(target(full), targets);
      }
    }
    return targets;
  }

  private void addImport(String target, Set<String> targets) {
    if (!spelling(target).equals(target)
        && !file.imported.containsValue(target)
        && newImports.add(target)) {
      targets.add(target);
    }
  }

  private static String statements(Set<String> classes, String newLine) {
    return classes.stream()
        .map(name -> "import " + name + ";")
        .collect(Collectors.joining(newLine));
  }

  /** Returns false for a method, a variable, a package or a nearer type of the same name. */
  private static boolean meansTheImportedType(TreePath path, String name) {
    Tree tree = path.getLeaf();
    Tree parent = path.getParentPath().getLeaf();
    if (isDeclared(path, name, false)) {
      return false;
    }
    if (parent instanceof MemberSelectTree select) {
      return select.getIdentifier().contentEquals("class") || !isDeclared(path, name, true);
    }
    if (parent instanceof MemberReferenceTree reference) {
      return reference.getMode() == MemberReferenceTree.ReferenceMode.NEW
          || !isDeclared(path, name, true);
    }
    return switch (parent.getKind()) {
      case VARIABLE -> tree.equals(((VariableTree) parent).getType());
      case NEW_CLASS ->
          tree.equals(((NewClassTree) parent).getIdentifier())
              || ((NewClassTree) parent).getTypeArguments().contains(tree);
      case NEW_ARRAY -> tree.equals(((NewArrayTree) parent).getType());
      case TYPE_CAST -> tree.equals(((TypeCastTree) parent).getType());
      case INSTANCE_OF -> tree.equals(((InstanceOfTree) parent).getType());
      case METHOD_INVOCATION -> ((MethodInvocationTree) parent).getTypeArguments().contains(tree);
      case METHOD,
          CLASS,
          INTERFACE,
          ENUM,
          RECORD,
          PARAMETERIZED_TYPE,
          ARRAY_TYPE,
          ANNOTATED_TYPE,
          UNION_TYPE,
          INTERSECTION_TYPE,
          EXTENDS_WILDCARD,
          SUPER_WILDCARD,
          TYPE_PARAMETER ->
          true;
      default -> false;
    };
  }

  /** Returns whether something around the tree declares a variable, or a type, of that name. */
  private static boolean isDeclared(TreePath path, String name, boolean variable) {
    for (TreePath inner = path; inner.getParentPath() != null; inner = inner.getParentPath()) {
      Tree scope = inner.getParentPath().getLeaf();
      for (Tree child : children(scope)) {
        if (JavaFile.declaredName(child).equals(name)
            && (child instanceof VariableTree) == variable) {
          return true;
        }
        // A class's members are in scope throughout it, and locals from where they stand.
        if (child.equals(inner.getLeaf()) && scope instanceof BlockTree) {
          break;
        }
      }
    }
    return false;
  }

  private static List<Tree> children(Tree parent) {
    List<Tree> children = new ArrayList<>();
    parent.accept(
        new TreeScanner<@Nullable Void, @Nullable Void>() {
          @Override
          public @Nullable Void scan(@Nullable Tree child, @Nullable Void unused) {
            if (child != null) {
              children.add(child);
            }
            return null;
          }
        },
        null);
    return children;
  }
}
