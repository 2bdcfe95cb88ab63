package dev.kindling.shuffle.combine;

import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Snapshot;
import dev.kindling.objects.serial.FunctionHolder;
import java.io.Serializable;
import java.util.function.Supplier;

/**
 * How the values of one key are folded: within a partition by {@code add}, across them by {@code
 * merge}.
 */
public record Aggregator<V, C>(Start<V, C> start, Function2<C, V, C> add, Function2<C, C, C> merge)
    implements FunctionHolder {
  /** Makes, for one task, the function that turns a key's first value into a combiner. */
  public interface Start<V, C> extends Serializable {
    Function<V, C> in(Task task);
  }

  public static <V> Aggregator<V, V> reducing(Function2<V, V, V> function) {
    return new Aggregator<>(task -> value -> value, function, function);
  }

  public static <V, C> Aggregator<V, C> of(
      Function<V, C> first, Function2<C, V, C> add, Function2<C, C, C> merge) {
    return new Aggregator<>(task -> first, add, merge);
  }

  /** Each key in each partition starts from its own copy of the zero. */
  public static <V, C> Aggregator<V, C> from(
      Snapshot<C> zero, Function2<C, V, C> add, Function2<C, C, C> merge) {
    return new Aggregator<>(
        task -> {
          Supplier<C> zeros = zero.copies(task.codecs());
          return value -> add.call(zeros.get(), value);
        },
        add,
        merge);
  }
}
