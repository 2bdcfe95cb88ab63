package dev.kindling.shuffle.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import dev.kindling.lineage.Sink;
import dev.kindling.settings.Settings;
import dev.kindling.shuffle.LoneTask;
import dev.kindling.shuffle.group.GroupTable;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.TaskScratch;
import java.util.Map;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

/** A table's estimate of its own size follows records whose sizes are far from even. */
class WeighingTest {
  private static final int LARGE = 100_000;

  /**
   * Fills a table, and checks all along that what it holds from the budget is near its real size.
   */
  private static void assertFollows(int records, IntPredicate isLarge) throws Exception {
    Settings settings = Settings.load(Map.of("kindling.memory.budget", "200m"));
    try (BlockStore store = new BlockStore("node", settings);
        TaskScratch scratch = store.newScratch(1)) {
      Sink<Tuple2<Object, Object>> table =
          new GroupTable(1, LoneTask.of(settings, scratch)).sink(0, "pipeline");
      long held = 0;
      for (int record = 0; record < records; record++) {
        int length = isLarge.test(record) ? LARGE : 10;
        held += length;
        table.accept(new Tuple2<>(record, new byte[length]));
        assertThat(store.usage().memory())
            .isBetween(held - (long) TableMemory.GLANCE * LARGE, 2 * held + 300L * (record + 10));
      }
    }
  }

  @Test
  void whenLargeOnesAreRare() throws Exception {
    assertFollows(60_000, record -> record % 211 == 210);
  }

  @Test
  void whenLargeOnesBeginAllAtOnce() throws Exception {
    assertFollows(20_400, record -> record >= 20_000);
  }

  @Test
  void whenAllAreLarge() throws Exception {
    assertFollows(400, record -> true);
  }
}
