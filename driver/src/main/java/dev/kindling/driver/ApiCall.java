package dev.kindling.driver;

import dev.kindling.core.Partitioner;
import dev.kindling.function.Function;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Splits;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** One call of the public API: the driver it is for, and the line that made it. */
public record ApiCall(Driver driver, CallSite site) {
  /** Adds a data set that computes each partition from the same one of its parent. */
  public <U> RddVertex<U> narrow(
      RddVertex<?> parent, Operator<U> operator, boolean keepsPartitioner) {
    return add(
        RddVertex.Recipe.derived(
            operator, List.of(Dependency.Narrow.same(parent)), parent::partitionCount),
        keepsPartitioner ? parent.partitioner() : null);
  }

  public <T, U> RddVertex<U> map(RddVertex<T> parent, Function<T, U> function) {
    return narrow(parent, new Steps.Map<>(function), false);
  }

  /** Adds a source. The lister runs on the driver, when its partitions are first needed. */
  public <T> RddVertex<T> source(Operator<T> operator, Callable<Splits> lister) {
    return add(
        RddVertex.Recipe.source(operator, () -> driver.jobGroups().cancellable(lister)), null);
  }

  public <T> RddVertex<T> add(RddVertex.Recipe<T> recipe, @Nullable Partitioner partitioner) {
    return driver.vertex(site, recipe, partitioner);
  }

  public Dependency.Shuffle shuffle(RddVertex<?> parent, MapWriter writer) {
    return driver.resources().shuffle(parent, writer, site);
  }

  /** Returns a number of partitions that the user gave, if it is one. */
  public int partitions(int count) {
    if (count < 1) {
      throw new IllegalArgumentException(
          "The number of partitions given to " + site + " must be at least 1, not " + count + ".");
    }
    return driver.settings().checkPartitions(count);
  }

  /** Runs an action on every partition. */
  public <R> void run(RddVertex<?> vertex, Action<R> action, Driver.Handler<R> handler) {
    driver.run(vertex, null, action, site, handler);
  }

  /** Runs an action on some partitions, or on all if null, and lists the results in their order. */
  public <R> List<R> gather(RddVertex<?> vertex, int @Nullable [] partitions, Action<R> action) {
    List<R> all = new ArrayList<>();
    driver.run(
        vertex, partitions, action, site, (task, results) -> results.forEachRemaining(all::add));
    return all;
  }

  /** Lists the results of a pass that the user did not ask for, and that adds to no accumulator. */
  public <R> List<R> probe(RddVertex<?> vertex, Action<R> action) {
    List<R> all = new ArrayList<>();
    driver.probe(vertex, action, site, (task, results) -> results.forEachRemaining(all::add));
    return all;
  }
}
