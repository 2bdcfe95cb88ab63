package dev.kindling.operator;

import dev.kindling.core.Partitioner;
import dev.kindling.driver.Driver;
import dev.kindling.function.Function;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.Dataset;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.Splits;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** One call of the public API: the driver it is for, and the line that made it. */
public record Call(Driver driver, CallSite site) {
  /** Adds a data set that computes each partition from the same one of its parent. */
  public <U> Dataset<U> narrow(Dataset<?> parent, Operator<U> operator, boolean keepsPartitioner) {
    return add(
        Dataset.Recipe.derived(
            operator, List.of(Dependency.Narrow.same(parent)), parent::partitionCount),
        keepsPartitioner ? parent.partitioner() : null);
  }

  public <T, U> Dataset<U> map(Dataset<T> parent, Function<T, U> function) {
    return narrow(parent, new Steps.Map<>(function), false);
  }

  /** Adds a source. The lister runs on the driver, when its partitions are first needed. */
  public <T> Dataset<T> source(Operator<T> operator, Callable<Splits> lister) {
    return add(Dataset.Recipe.source(operator, lister), null);
  }

  public <T> Dataset<T> add(Dataset.Recipe<T> recipe, @Nullable Partitioner partitioner) {
    return driver.dataset(site, recipe, partitioner);
  }

  public Dependency.Shuffle shuffle(Dataset<?> parent, MapWriter writer) {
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
  public <R> void run(Dataset<?> dataset, Action<R> action, Driver.Handler<R> handler) {
    driver.run(dataset, null, action, site, handler);
  }

  /** Runs an action on some partitions, or on all if null, and lists the results in their order. */
  public <R> List<R> gather(Dataset<?> dataset, int @Nullable [] partitions, Action<R> action) {
    List<R> all = new ArrayList<>();
    driver.run(
        dataset, partitions, action, site, (task, results) -> results.forEachRemaining(all::add));
    return all;
  }

  /** Lists the results of a pass that the user did not ask for, and that adds to no accumulator. */
  public <R> List<R> probe(Dataset<?> dataset, Action<R> action) {
    List<R> all = new ArrayList<>();
    driver.probe(dataset, action, site, (task, results) -> results.forEachRemaining(all::add));
    return all;
  }
}
