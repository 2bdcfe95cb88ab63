package dev.kindling.lineage;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Walks the graph of data sets without recursion, visiting each once. */
public final class Lineage {
  private Lineage() {}

  private record Visit(RddVertex<?> vertex, Iterator<Dependency> remaining) {}

  /**
   * Lists the root and what it reaches through the chosen dependencies, parents before children.
   */
  public static List<RddVertex<?>> parentsFirst(RddVertex<?> root, Predicate<Dependency> follow) {
    return parentsFirst(root, vertex -> vertex.recipe().dependencies(), follow);
  }

  /** As the other method, for a caller that fixes what each data set depends on. */
  public static List<RddVertex<?>> parentsFirst(
      RddVertex<?> root,
      java.util.function.Function<RddVertex<?>, List<Dependency>> dependencies,
      Predicate<Dependency> follow) {
    List<RddVertex<?>> order = new ArrayList<>();
    Set<RddVertex<?>> seen = new HashSet<>();
    Deque<Visit> path = new ArrayDeque<>();
    path.push(new Visit(root, dependencies.apply(root).iterator()));
    while (!path.isEmpty()) {
      Iterator<Dependency> remaining = path.element().remaining();
      if (!remaining.hasNext()) {
        order.add(path.pop().vertex());
        continue;
      }
      Dependency next = remaining.next();
      if (follow.test(next) && seen.add(next.parent())) {
        path.push(new Visit(next.parent(), dependencies.apply(next.parent()).iterator()));
      }
    }
    return order;
  }
}
