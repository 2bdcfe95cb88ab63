package dev.kindling.driver;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.StorageLevels;
import dev.kindling.executor.Scope;
import dev.kindling.executor.StageCode;
import dev.kindling.lineage.CheckpointWriter;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.Lineage;
import dev.kindling.lineage.Mapping;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Splits;
import dev.kindling.objects.serial.Closures;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.scheduler.StagePlan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one stage out of the lineage: a data set, and all it reaches without crossing a shuffle. It
 * runs on the thread that called the action, since serializing closures runs the user's code.
 */
final class StageCutter {
  /**
   * A task that reads more than this many steps and partitions is placed by the nearest of them.
   */
  private static final int MOST_HINT_VISITS = 256;

  private static final int MOST_CACHED_HINTS = 8;

  private final Serialization serialization;
  private final boolean withHints;
  private final Map<RddVertex<?>, RddVertex.Recipe<?>> recipes = new HashMap<>();
  private final Map<RddVertex<?>, Integer> positions = new HashMap<>();
  private final List<Closures.Given> closures = new ArrayList<>();
  private final List<StageCode.Step> steps = new ArrayList<>();
  private final Set<Dependency.Shuffle> inputs = new LinkedHashSet<>();
  private final Map<RddId, Splits> splits = new HashMap<>();
  private final List<RddVertex<?>> vertices;
  private final RddVertex<?> root;
  private final HostNames hostNames = new HostNames();
  private final BitSet forked = new BitSet();
  private long versions;
  private int depth;

  /** Hints say where tasks would rather run, which matters only with more than one node. */
  StageCutter(RddVertex<?> root, Serialization serialization, boolean withHints) {
    this.root = root;
    this.serialization = serialization;
    this.withHints = withHints;
    this.vertices = Lineage.parentsFirst(root, this::fix, on -> on instanceof Dependency.Narrow);
  }

  /** Fixes the recipe that this stage uses, whatever other threads do to the data set meanwhile. */
  private List<Dependency> fix(RddVertex<?> vertex) {
    versions += vertex.version();
    RddVertex.Recipe<?> recipe = vertex.recipe();
    recipes.put(vertex, recipe);
    return recipe.dependencies();
  }

  /**
   * Ends the stage with a writer or an action, run for the given partitions or, if null, for all.
   */
  PlannedStage cut(
      Scope scope,
      Closures.Given end,
      int @Nullable [] partitions,
      long resultLimit,
      @Nullable PlannedStage earlier) {
    int partitionCount = root.partitionCount();
    addSteps();
    closures.add(end);
    steps.add(
        new StageCode.Step(
            root.id(),
            closures.size() - 1,
            -1,
            StorageLevels.NONE,
            false,
            List.of(new StageCode.Narrow(steps.size() - 1, Mapping.SAME))));
    Closures snapshot =
        earlier != null && earlier.runs(closures)
            ? earlier.code().closures()
            : new Closures(closures, serialization);
    StageCode code =
        new StageCode(List.copyOf(steps), snapshot, partitions, partitionCount, depth, resultLimit);
    int tasks = partitions == null ? partitionCount : partitions.length;
    return new PlannedStage(
        new StagePlan(scope, tasks, end.site().toString(), regions(), hints(code, tasks)),
        code,
        vertices,
        versions,
        closures,
        List.copyOf(inputs),
        splits);
  }

  private void addSteps() {
    int[] depths = new int[vertices.size()];
    BitSet read = new BitSet();
    List<List<StageCode.Edge>> edges = new ArrayList<>();
    for (RddVertex<?> vertex : vertices) {
      int position = positions.size();
      positions.put(vertex, position);
      List<StageCode.Edge> own = new ArrayList<>();
      for (Dependency dependency : requireNonNull(recipes.get(vertex)).dependencies()) {
        if (dependency instanceof Dependency.Narrow narrow) {
          int parent = requireNonNull(positions.get(narrow.parent()));
          forked.set(parent, read.get(parent));
          read.set(parent);
          depths[position] = Math.max(depths[position], depths[parent] + 1);
          own.add(new StageCode.Narrow(parent, narrow.mapping().get()));
        } else if (dependency instanceof Dependency.Shuffle shuffle) {
          inputs.add(shuffle);
          own.add(new StageCode.Shuffled(shuffle.id()));
        }
      }
      edges.add(own);
      depth = Math.max(depth, depths[position]);
    }
    for (RddVertex<?> vertex : vertices) {
      addStep(vertex, edges.get(steps.size()));
    }
  }

  private void addStep(RddVertex<?> vertex, List<StageCode.Edge> edges) {
    RddVertex.Recipe<?> recipe = requireNonNull(recipes.get(vertex));
    int operator = closures.size();
    closures.add(new Closures.Given(recipe.operator(), vertex.site()));
    CheckpointWriter<?> tap = recipe.checkpoint() == null ? null : recipe.checkpoint().tap();
    if (tap != null) {
      closures.add(new Closures.Given(tap, vertex.site()));
    }
    if (recipe.lister() != null) {
      splits.put(vertex.id(), requireNonNull(vertex.splits()));
    }
    steps.add(
        new StageCode.Step(
            vertex.id(),
            operator,
            tap == null ? -1 : operator + 1,
            recipe.level(),
            forked.get(steps.size()),
            edges));
  }

  private List<StagePlan.Region> regions() {
    List<Integer> starts = new ArrayList<>(List.of(steps.size() - 1));
    Map<Integer, Integer> regionOfStep = new HashMap<>();
    List<StagePlan.Region> regions = new ArrayList<>();
    while (regions.size() < starts.size()) {
      int start = starts.get(regions.size());
      List<ShuffleId> shuffles = new ArrayList<>();
      List<Integer> behind = new ArrayList<>();
      Set<Integer> seen = new HashSet<>();
      for (Deque<Integer> open = new ArrayDeque<>(List.of(start)); !open.isEmpty(); ) {
        for (StageCode.Edge edge : steps.get(open.pop()).edges()) {
          if (edge instanceof StageCode.Shuffled shuffled) {
            shuffles.add(shuffled.shuffle());
          } else if (edge instanceof StageCode.Narrow narrow && seen.add(narrow.step())) {
            if (!steps.get(narrow.step()).level().isValid()) {
              open.push(narrow.step());
            } else {
              if (regionOfStep.putIfAbsent(narrow.step(), starts.size()) == null) {
                starts.add(narrow.step());
              }
              behind.add(regionOfStep.get(narrow.step()));
            }
          }
        }
      }
      regions.add(
          regions.isEmpty()
              ? new StagePlan.Region(null, 0, shuffles, behind)
              : new StagePlan.Region(
                  steps.get(start).rdd(), vertices.get(start).partitionCount(), shuffles, behind));
    }
    return regions;
  }

  private record Part(int step, int partition) {}

  private List<StagePlan.Hint> hints(StageCode code, int tasks) {
    List<StagePlan.Hint> hints = new ArrayList<>();
    boolean any =
        withHints && (!splits.isEmpty() || steps.stream().anyMatch(step -> step.level().isValid()));
    for (int task = 0; any && task < tasks; task++) {
      StagePlan.Hint hint = hint(task, code.partitionOf(task));
      if (!hint.cached().isEmpty() || !hint.hosts().isEmpty()) {
        hints.add(hint);
      }
    }
    return hints;
  }

  private StagePlan.Hint hint(int task, int partition) {
    List<StagePlan.CachedPart> cached = new ArrayList<>(0);
    List<String> hosts = List.of();
    Deque<Part> open = new ArrayDeque<>(List.of(new Part(steps.size() - 2, partition)));
    for (int visits = 0; visits < MOST_HINT_VISITS && !open.isEmpty(); visits++) {
      Part part = open.remove();
      StageCode.Step step = steps.get(part.step());
      if (step.level().isValid() && cached.size() < MOST_CACHED_HINTS) {
        cached.add(new StagePlan.CachedPart(step.rdd(), part.partition()));
      }
      Splits listed = splits.get(step.rdd());
      if (hosts.isEmpty() && listed != null) {
        hosts = hostNames.withAddresses(listed.hosts().apply(part.partition()));
      }
      for (StageCode.Edge edge : step.edges()) {
        if (edge instanceof StageCode.Narrow narrow) {
          Arrays.stream(narrow.mapping().parents(part.partition()))
              .forEach(parent -> open.add(new Part(narrow.step(), parent)));
        }
      }
    }
    return new StagePlan.Hint(task, cached, hosts);
  }
}
