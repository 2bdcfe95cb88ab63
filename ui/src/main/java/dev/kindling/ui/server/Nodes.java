package dev.kindling.ui.server;

import dev.kindling.core.KindlingEvent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The executors, and the persisted partitions that they hold. */
final class Nodes {
  private static final int MOST_DEPARTED = 100;
  private static final int MOST_RDDS = 2000;

  private static final class Member {
    KindlingEvent.ExecutorAdded added;
    KindlingEvent.@Nullable ExecutorRemoved removed;
    Views.Counts counts = Views.Counts.NONE;
    double runTime;

    Member(KindlingEvent.ExecutorAdded added) {
      this.added = added;
    }
  }

  private record Place(int partition, String executor) {}

  private static final class Persisted {
    final Map<Place, KindlingEvent.BlockStored> blocks = new HashMap<>();
    KindlingEvent.@Nullable RDDInfo info;
  }

  private final Map<String, Member> members = new LinkedHashMap<>();
  private final Set<String> departed = new LinkedHashSet<>();
  private final Map<Integer, Persisted> rdds = new LinkedHashMap<>(16, 0.75f, true);

  void onEvent(KindlingEvent event) {
    if (event instanceof KindlingEvent.TaskEnded ended) {
      Member member = members.get(ended.task().executor());
      if (member != null) {
        member.counts = member.counts.plus(Views.count(ended.status(), false));
        member.runTime += Views.millis(ended.metrics().runTime());
      }
    } else if (event instanceof KindlingEvent.BlockStored block) {
      persisted(block.rddId()).blocks.put(new Place(block.partition(), block.executor()), block);
    } else if (event instanceof KindlingEvent.BlockRemoved block) {
      persisted(block.rddId()).blocks.remove(new Place(block.partition(), block.executor()));
    } else if (event instanceof KindlingEvent.JobStarted job) {
      job.stages().stream()
          .flatMap(stage -> stage.rdds().stream())
          .filter(rdd -> rdd.level().isValid())
          .forEach(rdd -> persisted(rdd.id()).info = rdd);
    } else if (event instanceof KindlingEvent.ExecutorAdded added) {
      Member member = members.computeIfAbsent(added.executor(), name -> new Member(added));
      member.added = added;
      member.removed = null;
      departed.remove(added.executor());
    } else if (event instanceof KindlingEvent.ExecutorRemoved removed) {
      depart(removed);
    }
  }

  private void depart(KindlingEvent.ExecutorRemoved removed) {
    Member member = members.get(removed.executor());
    if (member != null) {
      member.removed = removed;
      departed.add(removed.executor());
    }
    if (departed.size() > MOST_DEPARTED) {
      String oldest = departed.iterator().next();
      departed.remove(oldest);
      members.remove(oldest);
    }
  }

  private Persisted persisted(int id) {
    Persisted rdd = rdds.computeIfAbsent(id, absent -> new Persisted());
    if (rdds.size() > MOST_RDDS) {
      rdds.remove(
          rdds.entrySet().stream()
              .filter(entry -> entry.getKey() != id && entry.getValue().blocks.isEmpty())
              .findFirst()
              .orElse(rdds.entrySet().iterator().next())
              .getKey());
    }
    return rdd;
  }

  List<Views.Stored> storage() {
    return rdds.entrySet().stream()
        .filter(entry -> !entry.getValue().blocks.isEmpty())
        .sorted(Map.Entry.comparingByKey())
        .map(entry -> describe(entry.getKey(), entry.getValue()))
        .toList();
  }

  private static Views.Stored describe(int id, Persisted rdd) {
    KindlingEvent.RDDInfo info = rdd.info;
    Collection<KindlingEvent.BlockStored> blocks = rdd.blocks.values();
    return new Views.Stored(
        id,
        info == null ? null : info.name(),
        info == null ? null : info.callSite(),
        info == null ? null : info.level().description(),
        info == null ? null : info.partitions(),
        (int) blocks.stream().mapToInt(KindlingEvent.BlockStored::partition).distinct().count(),
        blocks.stream().mapToLong(KindlingEvent.BlockStored::memoryBytes).sum(),
        blocks.stream().mapToLong(KindlingEvent.BlockStored::diskBytes).sum(),
        blocks.stream().map(KindlingEvent.BlockStored::executor).distinct().sorted().toList());
  }

  /** The map gives the number of attempts that each executor is running. */
  List<Views.Executor> executors(Map<String, Long> running) {
    Map<String, Long> memory = new HashMap<>();
    Map<String, Long> disk = new HashMap<>();
    for (Persisted rdd : rdds.values()) {
      for (KindlingEvent.BlockStored block : rdd.blocks.values()) {
        memory.merge(block.executor(), block.memoryBytes(), Long::sum);
        disk.merge(block.executor(), block.diskBytes(), Long::sum);
      }
    }
    List<Views.Executor> all = new ArrayList<>();
    members.forEach(
        (name, member) ->
            all.add(
                new Views.Executor(
                    name,
                    member.added.host(),
                    member.added.slots(),
                    Views.millis(member.added.time()),
                    member.removed == null ? null : Views.millis(member.removed.time()),
                    member.removed == null ? null : member.removed.reason(),
                    member.counts.plus(
                        new Views.Counts(running.getOrDefault(name, 0L), 0, 0, 0, 0)),
                    member.runTime,
                    memory.getOrDefault(name, 0L),
                    disk.getOrDefault(name, 0L))));
    return all;
  }
}
