package dev.kindling.objects;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.Broadcast;
import dev.kindling.core.StorageLevels;
import dev.kindling.core.Tuple2;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The ways by which a record gets from one place to another. */
final class Ways {
  private Ways() {}

  static KindlingContext context(String master, String budget) {
    return new KindlingContext(
        new KindlingConf().setMaster(master).set("kindling.memory.budget", budget));
  }

  /** Returns the copies that each way makes of the records, in their order. */
  static Map<String, List<Object>> copies(KindlingContext sc, List<Object> records, Path folder)
      throws IOException {
    RDD<Object> rdd = sc.parallelize(records, 2);
    PairRDD<Long, Object> numbered = rdd.zipWithIndex().mapToPair(Tuple2::swap);
    Map<String, List<Object>> copies = new LinkedHashMap<>();
    copies.put("collect", rdd.collect());
    copies.put("sort", numbered.sortByKey().values().collect());
    copies.put(
        "group",
        numbered.groupByKey(1).mapValues(group -> group.iterator().next()).values().collect());
    copies.put("fold", numbered.reduceByKey((a, b) -> a, 1).values().collect());
    RDD<Object> cached = rdd.map(record -> record).persist(StorageLevels.MEMORY_AND_DISK_SER);
    cached.count();
    copies.put("cache", cached.collect());
    cached.unpersist();
    Broadcast<List<Object>> shared = sc.broadcast(records);
    copies.put(
        "broadcast",
        sc.range(0, records.size(), 1, 2).map(i -> shared.value().get(i.intValue())).collect());
    String saved = Files.createTempDirectory(folder, "saved").resolve("objects").toString();
    rdd.saveAsObjectFile(saved);
    copies.put("file", sc.objectFile(saved).collect());
    return copies;
  }
}
