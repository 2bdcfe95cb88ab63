package dev.kindling.operator;

import dev.kindling.core.StorageLevel;
import dev.kindling.driver.DriverResources;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.RddVertex;
import dev.kindling.util.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;

/**
 * Draws a lineage as text: each data set once, children above parents, a shuffle as a step to the
 * right.
 */
public final class LineageText {
  /** Beyond this the text would grow with the square of a long lineage. */
  private static final int DEEPEST_INDENT = 40;

  private LineageText() {}

  private record Line(RddVertex<?> vertex, int depth, boolean startsStage) {}

  public static String name(RddVertex<?> vertex) {
    return (vertex.name() == null ? "" : vertex.name() + " ")
        + "RDD["
        + vertex.id()
        + "] "
        + vertex.site();
  }

  public static String of(RddVertex<?> root, DriverResources resources) {
    StringJoiner text = new StringJoiner("\n");
    Set<RddVertex<?>> shown = new HashSet<>();
    for (Deque<Line> open = new ArrayDeque<>(List.of(new Line(root, 0, true))); !open.isEmpty(); ) {
      Line line = open.pop();
      RddVertex<?> vertex = line.vertex();
      String indent = "    ".repeat(Math.min(DEEPEST_INDENT, line.depth()));
      String lead =
          !line.startsStage()
              ? indent + " |  "
              : (indent.isEmpty() ? "" : indent.substring(3) + "+-")
                  + "("
                  + vertex.partitionCount()
                  + ") ";
      if (!shown.add(vertex)) {
        text.add(lead + name(vertex) + " (as above)");
        continue;
      }
      text.add(lead + name(vertex));
      notes(vertex, resources).forEach(note -> text.add(indent + " |      " + note));
      List<Dependency> parents = vertex.recipe().dependencies();
      for (int i = parents.size() - 1; i >= 0; i--) {
        boolean shuffled = parents.get(i) instanceof Dependency.Shuffle;
        open.push(new Line(parents.get(i).parent(), line.depth() + (shuffled ? 1 : 0), shuffled));
      }
    }
    return text.toString();
  }

  private static List<String> notes(RddVertex<?> vertex, DriverResources resources) {
    List<String> notes = new ArrayList<>();
    StorageLevel level = vertex.recipe().level();
    if (level.isValid()) {
      DriverResources.CacheUse use = resources.cacheUse(vertex);
      notes.add(
          "cached: "
              + use.partitions()
              + " of "
              + Text.count(vertex.partitionCount(), "partition")
              + ", "
              + Text.bytes(use.memoryBytes())
              + " in memory, "
              + Text.bytes(use.diskBytes())
              + " on disk ["
              + level.description()
              + "]");
    }
    if (vertex.isCheckpointed()) {
      notes.add("checkpoint: " + Objects.requireNonNullElse(vertex.checkpointFile(), "local"));
    }
    if (vertex.recipe().checkpoint() != null) {
      notes.add("checkpoint: due at the next action");
    }
    return notes;
  }
}
