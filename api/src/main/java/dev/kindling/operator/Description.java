package dev.kindling.operator;

import dev.kindling.core.StorageLevel;
import dev.kindling.driver.Resources;
import dev.kindling.lineage.Dataset;
import dev.kindling.lineage.Dependency;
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
public final class Description {
  /** Beyond this the text would grow with the square of a long lineage. */
  private static final int DEEPEST_INDENT = 40;

  private Description() {}

  private record Line(Dataset<?> dataset, int depth, boolean startsStage) {}

  public static String name(Dataset<?> dataset) {
    return (dataset.name() == null ? "" : dataset.name() + " ")
        + "RDD["
        + dataset.id()
        + "] "
        + dataset.site();
  }

  public static String of(Dataset<?> root, Resources resources) {
    StringJoiner text = new StringJoiner("\n");
    Set<Dataset<?>> shown = new HashSet<>();
    for (Deque<Line> open = new ArrayDeque<>(List.of(new Line(root, 0, true))); !open.isEmpty(); ) {
      Line line = open.pop();
      Dataset<?> dataset = line.dataset();
      String indent = "    ".repeat(Math.min(DEEPEST_INDENT, line.depth()));
      String lead =
          !line.startsStage()
              ? indent + " |  "
              : (indent.isEmpty() ? "" : indent.substring(3) + "+-")
                  + "("
                  + dataset.partitionCount()
                  + ") ";
      if (!shown.add(dataset)) {
        text.add(lead + name(dataset) + " (as above)");
        continue;
      }
      text.add(lead + name(dataset));
      notes(dataset, resources).forEach(note -> text.add(indent + " |      " + note));
      List<Dependency> parents = dataset.recipe().dependencies();
      for (int i = parents.size() - 1; i >= 0; i--) {
        boolean shuffled = parents.get(i) instanceof Dependency.Shuffle;
        open.push(new Line(parents.get(i).parent(), line.depth() + (shuffled ? 1 : 0), shuffled));
      }
    }
    return text.toString();
  }

  private static List<String> notes(Dataset<?> dataset, Resources resources) {
    List<String> notes = new ArrayList<>();
    StorageLevel level = dataset.recipe().level();
    if (level.isValid()) {
      Resources.CacheUse use = resources.cacheUse(dataset);
      notes.add(
          "cached: "
              + use.partitions()
              + " of "
              + Text.count(dataset.partitionCount(), "partition")
              + ", "
              + Text.bytes(use.memoryBytes())
              + " in memory, "
              + Text.bytes(use.diskBytes())
              + " on disk ["
              + level.description()
              + "]");
    }
    if (dataset.isCheckpointed()) {
      notes.add("checkpoint: " + Objects.requireNonNullElse(dataset.checkpointFile(), "local"));
    }
    if (dataset.recipe().checkpoint() != null) {
      notes.add("checkpoint: due at the next action");
    }
    return notes;
  }
}
