package dev.kindling.lineage;

import dev.kindling.protocol.ShuffleId;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How a data set reads one of its parents. It lives on the driver. */
public sealed interface Dependency {
  RddVertex<?> parent();

  /** Reads the parent within the same task. The mapping is asked for once counts are known. */
  record Narrow(RddVertex<?> parent, Supplier<Mapping> mapping) implements Dependency {
    /** Reads the parent partition for partition. */
    public static Narrow same(RddVertex<?> parent) {
      return new Narrow(parent, () -> Mapping.SAME);
    }
  }

  /** Reads what a stage of its own wrote. The output is freed when this object is unreachable. */
  final class Shuffle implements Dependency {
    private final ShuffleId id;
    private final RddVertex<?> parent;
    private final MapWriter writer;
    private final CallSite site;
    private volatile @Nullable Object plan;

    public Shuffle(ShuffleId id, RddVertex<?> parent, MapWriter writer, CallSite site) {
      this.id = id;
      this.parent = parent;
      this.writer = writer;
      this.site = site;
    }

    public ShuffleId id() {
      return id;
    }

    @Override
    public RddVertex<?> parent() {
      return parent;
    }

    public MapWriter writer() {
      return writer;
    }

    public CallSite site() {
      return site;
    }

    /** Returns what the planner left here for later jobs, or null. */
    public @Nullable Object plan() {
      return plan;
    }

    public void keep(Object planned) {
      plan = planned;
    }
  }
}
