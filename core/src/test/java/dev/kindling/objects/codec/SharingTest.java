package dev.kindling.objects.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.objects.size.SizeSampler;
import dev.kindling.objects.size.Sizes;
import dev.kindling.util.Iterators;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What was one object stays one, and takes the room of one. */
class SharingTest {
  private static final Codecs CODECS =
      new Codecs(
          new Serialization(new Classes(SharingTest.class.getClassLoader()), id -> null),
          new Specializer());

  record Job(int id, Object model) {}

  static final class Family {
    final List<Child> children = new ArrayList<>();
  }

  static final class Child {
    Family family;
  }

  private static <T> List<T> read(List<byte[]> pages) {
    return Iterators.toList(new RecordReader<>(pages.iterator(), CODECS));
  }

  private static List<byte[]> write(int count, IntFunction<Object> record) {
    return CODECS.encode(IntStream.range(0, count).mapToObj(record).iterator());
  }

  private static int bytes(List<byte[]> pages) {
    return pages.stream().mapToInt(page -> page.length).sum();
  }

  @Test
  void aLargeObjectOfAnyKindIsWrittenAFewTimesAtMost() {
    Map<String, Double> weights = new HashMap<>();
    IntStream.range(0, 1000).forEach(i -> weights.put("feature " + i, 0.5));
    for (Object model :
        List.of(weights, "x".repeat(20_000), new Job(0, List.copyOf(weights.keySet())))) {
      for (List<byte[]> pages :
          List.of(
              write(500, id -> new Job(id, model)),
              write(500, id -> new Tuple2<>(id, model)),
              write(1, id -> IntStream.range(0, 500).mapToObj(n -> new Job(n, model)).toList()))) {
        assertThat(bytes(pages)).isLessThan(90_000);
      }
      assertThat(SharingTest.<Job>read(write(50, id -> new Job(id, model))))
          .allMatch(job -> job.model().equals(model));
    }
  }

  @Test
  void aBufferThatIsChangedBetweenRecordsIsCopiedEachTime() {
    int[] buffer = new int[1000];
    List<Job> copies =
        read(
            write(
                200,
                id -> {
                  buffer[999] = id / 3;
                  return new Job(id, buffer);
                }));
    assertThat(copies).hasSize(200).allMatch(job -> ((int[]) job.model())[999] == job.id() / 3);
  }

  @Test
  void recordsThatAreInsideWhatTheyShareKeepTheirPlaceInIt() {
    Family family = new Family();
    for (int i = 0; i < 1000; i++) {
      family.children.add(new Child());
      family.children.get(i).family = family;
    }
    List<byte[]> pages = write(1000, family.children::get);
    assertThat(bytes(pages)).isLessThan(40_000);
    List<Child> copies = read(pages);
    for (int i = 0; i < 1000; i++) {
      assertThat(copies.get(i).family.children.get(i)).isSameAs(copies.get(i));
    }
  }

  @Test
  void manyLargeObjectsInTurnAllComeBack() {
    List<int[]> models =
        IntStream.range(0, 40).mapToObj(n -> IntStream.range(n, n + 20_000).toArray()).toList();
    List<List<byte[]>> sections = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    RecordWriter writer =
        new RecordWriter(CODECS, (section, page) -> sections.get(section).add(page), 3, 256);
    IntStream.range(0, 900)
        .forEach(id -> writer.write(id % 3, new Job(id, models.get(id / 7 % 40))));
    writer.flush();
    for (List<byte[]> pages : sections) {
      assertThat(SharingTest.<Job>read(pages))
          .hasSize(300)
          .allMatch(job -> ((int[]) job.model())[0] == job.id() / 7 % 40);
    }
  }

  @Test
  void oneSmallListInTwoPlacesStaysOne() {
    List<Integer> list = new ArrayList<>(List.of(1));
    Tuple2<Object, Object> copy = CODECS.copy(new Tuple2<>(list, new Job(1, list)));
    assertThat(((Job) copy._2).model()).isSameAs(copy._1).isEqualTo(list).isNotSameAs(list);
  }

  @Test
  void weighingCountsTransientStateAndLongChainsAndWhatIsSharedOnce() {
    class Hidden {
      transient Object state;
    }
    Hidden chain = null;
    for (int i = 0; i < 50_000; i++) {
      Hidden link = new Hidden();
      link.state = chain;
      chain = link;
    }
    assertThat(new Sizes().of(chain)).isBetween(50_000 * 16L, 50_000 * 32L);
    SizeSampler sampler = new SizeSampler();
    double[] model = new double[20_000];
    IntStream.range(0, 10_000).forEach(id -> sampler.add(new Job(id, model)));
    assertThat(sampler.total()).isBetween(160_000L, 1_000_000L);
    assertThat(new Sizes().of(new ArrayList<>(Collections.nCopies(10_000, model))))
        .isBetween(160_000L, 300_000L);
  }
}
