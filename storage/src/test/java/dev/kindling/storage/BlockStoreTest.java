package dev.kindling.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.StorageLevel;
import dev.kindling.core.StorageLevels;
import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Reservation;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.objects.size.Sizes;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.settings.Settings;
import dev.kindling.util.Iterators;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlockStoreTest implements BlockOwner {
  private static final Codecs CODECS =
      new Codecs(
          new Serialization(new Classes(BlockStoreTest.class.getClassLoader()), id -> null),
          new Specializer());
  private static final DriverId DRIVER = DriverId.fresh();
  private static final int KILOBYTE = 1024;

  private final Set<ShuffleId> needed = new HashSet<>();
  private final List<String> evictions = new ArrayList<>();
  @TempDir Path folder;
  private BlockStore store;

  @Override
  public boolean needs(ShuffleId shuffle) {
    return needed.contains(shuffle);
  }

  @Override
  public void evicted(BlockId block, long bytesOnDisk, boolean kept) {
    evictions.add(block.group().id() + (kept ? " to disk" : " dropped"));
  }

  @BeforeEach
  void openStore() {
    store =
        new BlockStore(
            "node",
            Settings.load(
                Map.of(
                    "kindling.memory.budget",
                    "1m",
                    "kindling.scratch.limit",
                    "4m",
                    "kindling.scratch.keep-free",
                    "0",
                    "kindling.scratch.folder",
                    folder.toString())));
  }

  @AfterEach
  void everyByteIsGivenBack() {
    store.close();
    assertThat(store.usage())
        .extracting(BlockStore.Usage::memory, BlockStore.Usage::disk)
        .containsOnly(0L);
    assertThat(folder).isEmptyDirectory();
  }

  /** Makes records of a kilobyte each, which do not compress. */
  private static List<byte[]> noise(int kilobytes) {
    Random random = new Random(kilobytes);
    return Stream.generate(
            () -> {
              byte[] bytes = new byte[KILOBYTE];
              random.nextBytes(bytes);
              return bytes;
            })
        .limit(kilobytes)
        .toList();
  }

  private BlockId cache(int rdd, int partition, int kilobytes, StorageLevel level) {
    BlockId id = BlockGroup.of(DRIVER, new RddId(rdd)).block(partition);
    try (TaskScratch scratch = store.newScratch(1)) {
      BlockBuilder.Outcome<byte[]> outcome =
          new BlockBuilder(id.group(), level, scratch, CODECS, new Cancellation())
              .build(noise(kilobytes).iterator());
      if (outcome.block() == null) {
        assertThat(Iterators.toList(outcome.overflow()))
            .containsExactlyElementsOf(noise(kilobytes));
      } else {
        store.put(id, outcome.block(), this, level.useDisk()).release();
        outcome.block().release();
      }
    }
    return id;
  }

  private BlockId shuffle(int shuffle, int kilobytes) {
    BlockId id = BlockGroup.of(DRIVER, new ShuffleId(shuffle)).block(0);
    try (TaskScratch scratch = store.newScratch(1)) {
      PageBlock output = scratch.spool();
      CODECS.encode(noise(kilobytes).iterator()).forEach(page -> output.append(0, page));
      store.putShuffle(id, output, this);
    }
    return id;
  }

  private void assertHolds(BlockId id, int kilobytes) {
    try (TaskScratch scratch = store.newScratch(1)) {
      assertThat(Iterators.toList(scratch.<byte[]>read(store.hold(id), CODECS)))
          .containsExactlyElementsOf(noise(kilobytes));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "MEMORY_ONLY,true",
    "MEMORY_ONLY_SER,true",
    "MEMORY_AND_DISK,true",
    "MEMORY_AND_DISK_SER,true",
    "OFF_HEAP,true",
    "DISK_ONLY,false"
  })
  void everyLevelKeepsWhatFitsWhereItSays(String level, boolean inMemory) {
    assertHolds(cache(1, 0, 200, StorageLevel.fromString(level)), 200);
    BlockStore.Usage usage = store.usage();
    assertThat(inMemory ? usage.memory() : usage.disk())
        .isBetween(200L * KILOBYTE, 220L * KILOBYTE);
    assertThat(inMemory ? usage.disk() : usage.memory()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "MEMORY_ONLY",
        "MEMORY_ONLY_SER",
        "MEMORY_AND_DISK",
        "MEMORY_AND_DISK_SER",
        "OFF_HEAP"
      })
  void whatDoesNotFitGoesToDiskOrIsHandedBack(String name) {
    StorageLevel level = StorageLevel.fromString(name);
    BlockId id = cache(1, 0, 1300, level);
    assertThat(store.usage().memory()).isZero();
    if (level.useDisk()) {
      assertHolds(id, 1300);
    } else {
      assertThat(store.blocks()).isEmpty();
    }
  }

  @Test
  void shuffleOutputLeavesMemoryFirstAndThenTheLeastRecentlyUsed() {
    BlockId first = cache(1, 0, 300, StorageLevels.MEMORY_AND_DISK);
    cache(2, 0, 300, StorageLevels.MEMORY_ONLY);
    BlockId output = shuffle(0, 300);
    assertHolds(first, 300);
    cache(3, 0, 300, StorageLevels.MEMORY_ONLY);
    assertThat(evictions).isEmpty();
    cache(4, 0, 600, StorageLevels.MEMORY_ONLY);
    assertThat(evictions).containsExactly("2 dropped", "1 to disk");
    assertHolds(first, 300);
    assertHolds(output, 300);
  }

  @Test
  void neitherASiblingNorABlockInUseIsEvicted() {
    BlockId first = cache(1, 0, 600, StorageLevels.MEMORY_ONLY);
    cache(1, 1, 600, StorageLevels.MEMORY_ONLY);
    Block inUse = store.hold(first);
    cache(2, 0, 600, StorageLevels.MEMORY_ONLY);
    inUse.release();
    assertThat(store.blocks()).containsExactly(first);
  }

  @Test
  void aRemovedBlockLivesUntilItsReaderIsDone() {
    BlockId id = cache(1, 0, 200, StorageLevels.DISK_ONLY);
    try (TaskScratch scratch = store.newScratch(1)) {
      Iterator<byte[]> records = scratch.read(store.hold(id), CODECS);
      store.remove(id);
      assertThat(Iterators.toList(records)).containsExactlyElementsOf(noise(200));
      assertThat(store.usage().disk()).isZero();
    }
  }

  @Test
  void aTaskGetsMostOfItsShareAndLeavesRoomForItsNextOperator() {
    try (TaskScratch scratch = store.newScratch(2)) {
      Reservation first = scratch.reserve();
      assertThat(first.resize(400 * KILOBYTE)).isFalse();
      assertThat(first.resize(380 * KILOBYTE)).isTrue();
      assertThat(scratch.reserve().resize(90 * KILOBYTE)).isTrue();
      assertThat(store.usage().memory()).isEqualTo(470 * KILOBYTE);
    }
    assertThat(store.usage().memory()).isZero();
  }

  @Test
  void sectionsKeepTheirOrderAcrossAMoveToDiskThatAReaderDoesNotNotice() {
    try (TaskScratch scratch = store.newScratch(1)) {
      PageBlock spool = scratch.spool();
      IntStream.range(0, 6).forEach(n -> spool.append(n % 2 * 1000, new byte[] {(byte) n}));
      Iterator<byte[]> odd = spool.read(1000);
      assertThat(odd.next()).containsExactly(1);
      assertThat(scratch.spilledBytes()).isZero();
      spool.spill();
      assertThat(Iterators.toList(odd)).containsExactly(new byte[] {3}, new byte[] {5});
      assertThat(spool.read(1)).isExhausted();
      assertThat(scratch.spilledBytes()).isEqualTo(6).isEqualTo(spool.pageBytes());
    }
  }

  @Test
  void aFullDiskLosesTheOldestShuffleThatNoJobNeeds() {
    needed.add(new ShuffleId(0));
    List<BlockId> outputs =
        IntStream.range(0, 4).mapToObj(shuffle -> shuffle(shuffle, 1200)).toList();
    assertThat(store.blocks())
        .containsExactlyInAnyOrder(outputs.get(0), outputs.get(2), outputs.get(3));
    needed.addAll(List.of(new ShuffleId(2), new ShuffleId(3)));
    assertThatThrownBy(() -> shuffle(4, 1200))
        .hasMessageContaining(folder.toString())
        .hasMessageContaining("kindling.scratch.limit");
    assertHolds(outputs.get(0), 1200);
  }

  @Test
  void writersAtOnceDoNotCountOnTheSameRoom() throws Exception {
    ExecutorService writers = Executors.newFixedThreadPool(4);
    try {
      List<Callable<BlockId>> outputs =
          IntStream.range(0, 60)
              .<Callable<BlockId>>mapToObj(shuffle -> () -> shuffle(shuffle, 400))
              .toList();
      for (Future<BlockId> written : writers.invokeAll(outputs)) {
        written.get();
      }
    } finally {
      writers.shutdown();
    }
    assertThat(store.usage().disk()).isBetween(1L, 4096L * KILOBYTE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"header", "content", "cut", "deleted"})
  void aDamagedFileIsNamed(String damage) throws IOException {
    BlockId id = cache(1, 0, 200, StorageLevels.DISK_ONLY);
    Path file = store.folder().path().resolve("pages-1");
    byte[] bytes = Files.readAllBytes(file);
    switch (damage) {
      case "deleted" -> Files.delete(file);
      case "cut" -> Files.write(file, Arrays.copyOf(bytes, bytes.length - 1));
      default -> {
        bytes[damage.equals("header") ? 4 : 5000] ^= 64;
        Files.write(file, bytes);
      }
    }
    assertThatThrownBy(() -> assertHolds(id, 200))
        .isInstanceOf(DamagedBlock.class)
        .hasMessageContaining(file.toString());
  }

  @Test
  void pagesThatCompressTakeLessDisk() {
    try (TaskScratch scratch = store.newScratch(1)) {
      PageBlock spool = scratch.spill();
      spool.append(0, new byte[100 * KILOBYTE]);
      assertThat(spool.diskBytes()).isBetween(1L, 2L * KILOBYTE);
      assertThat(spool.read(0).next()).isEqualTo(new byte[100 * KILOBYTE]);
    }
  }

  @Test
  void sizesSeeThroughWhatHoldsTheBytes() {
    record Holder(Object content) {}
    byte[] large = new byte[100_000];
    for (Object holder :
        List.of(
            large,
            new Holder(large),
            new Tuple2<>(1, large),
            List.of(large),
            Map.of(1, large),
            Map.entry(1, large),
            new Object[] {large, large},
            "x".repeat(100_000),
            java.util.Optional.of(large))) {
      assertThat(new Sizes().of(holder)).isBetween(100_000L, 101_000L);
    }
  }

  @Test
  void manySmallPagesTakeLessRoomAndReadTheSameFromDisk() {
    BlockId id = BlockGroup.of(DRIVER, new ShuffleId(1)).block(0);
    Map<Integer, List<String>> written = new TreeMap<>();
    long loose;
    try (TaskScratch scratch = store.newScratch(1)) {
      PageBlock output = scratch.spool();
      for (int section : new Random(1).ints(400, 3, 300).toArray()) {
        List<String> pages = written.computeIfAbsent(section, absent -> new ArrayList<>());
        pages.add(section + "/" + pages.size());
        output.append(section, pages.get(pages.size() - 1).getBytes(StandardCharsets.UTF_8));
      }
      loose = output.memoryBytes();
      store.putShuffle(id, output, this);
    }
    PageBlock block = (PageBlock) store.hold(id);
    assertThat(block.memoryBytes()).isLessThan(loose / 3);
    for (boolean onDisk : List.of(false, true)) {
      assertThat(block.diskBytes() > 0).isEqualTo(onDisk);
      assertThat(block.sections()).containsExactly(written.keySet().toArray(Integer[]::new));
      for (int section = 0; section < 310; section++) {
        assertThat(Iterators.toList(block.pages(section)))
            .map(page -> new String(page, StandardCharsets.UTF_8))
            .isEqualTo(written.getOrDefault(section, List.of()));
      }
      block.spill();
    }
    block.release();
  }
}
