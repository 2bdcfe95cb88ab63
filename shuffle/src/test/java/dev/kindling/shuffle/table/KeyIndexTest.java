package dev.kindling.shuffle.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyIndexTest {
  /** Dense keys get a slot each, until one comes that is far away or of another class. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 8, 1000, 1 << 20})
  void keysAreNumberedAsInALinkedMap(int stride) {
    Random random = new Random(stride);
    for (int round = 0; round < 40; round++) {
      int base = random.nextInt(-5000, 5000);
      int span = random.nextInt(1, 2000);
      boolean longs = random.nextBoolean();
      KeyIndex index = new KeyIndex();
      Map<Object, Integer> model = new HashMap<>();
      for (int i = 0; i < 3000; i++) {
        int dense = base + stride * (round % 2 == 0 ? i : random.nextInt(span));
        Object key =
            switch (random.nextInt(3000)) {
              case 0 -> (Object) random.nextInt();
              case 1 -> (Object) (dense + (1L << 32));
              case 2 -> null;
              case 3 -> new Tuple2<>(dense, (long) dense);
              default -> {
                Object number = longs ? (Object) (long) dense : (Object) dense;
                yield round % 5 == 0 ? new Tuple2<>(number, dense % 7) : number;
              }
            };
        assertThat(index.find("absent " + i)).isNegative();
        int id = index.find(key);
        assertThat(id < 0 ? index.add(id, key) : id)
            .isEqualTo(model.computeIfAbsent(key, absent -> model.size()));
      }
      model.forEach(
          (key, id) -> {
            assertThat(index.find(key)).isEqualTo(id);
            assertThat(index.keys().get(id)).isEqualTo(key);
          });
    }
  }

  /** Its hash is as weak as can be, and its note does not count. */
  static class Cell {
    static int comparisons;
    final int row;
    final String column;
    final String note;

    Cell(int row, String column, String note) {
      this.row = row;
      this.column = column;
      this.note = note;
    }

    @Override
    public boolean equals(Object other) {
      comparisons++;
      return other instanceof Cell cell && row == cell.row && column.equals(cell.column);
    }

    @Override
    public int hashCode() {
      return row % 50;
    }
  }

  @Test
  void keysWhoseHashesCollideAreSeldomCompared() {
    KeyIndex index = new KeyIndex();
    Cell.comparisons = 0;

    for (int i = 0; i < 30_000; i++) {
      int row = i % 10_000;
      Cell cell = new Cell(row, "c" + row % 3, "note " + i);
      int id = index.find(cell);
      assertThat(id < 0 ? index.add(id, cell) : id).isEqualTo(row);
    }

    assertThat(Cell.comparisons).isLessThan(50_000);
  }

  /** A late key is of another class, which the second hash does not cover, and yet is equal. */
  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  @SuppressWarnings("JdkObsolete") // It is the list of another class.
  void collidingKeysStillMeetThoseOfOtherClasses(boolean lists, boolean batches) {
    Random random = new Random(1);
    KeyIndex index = new KeyIndex();
    Map<Integer, Integer> model = new HashMap<>();
    for (int round = 0; round < 400; round++) {
      int[] numbers = random.ints(32, 0, 3000).toArray();
      Object[] keys = new Object[numbers.length];
      for (int i = 0; i < keys.length; i++) {
        int n = numbers[i];
        boolean odd = round > 300 && i == 7;
        List<Integer> list = List.of(n, n % 50 - 31 * n);
        Cell cell = odd ? new Cell(n, "c", "") {} : new Cell(n, "c", "" + round);
        keys[i] =
            !lists
                ? cell
                : odd ? new LinkedList<>(list) : i % 2 == 0 ? list : new ArrayList<>(list);
      }
      int[] ids = new int[keys.length];
      if (batches) {
        index.numberAll(keys, keys.length, ids);
      }
      for (int i = 0; i < keys.length; i++) {
        int id = batches ? ids[i] : index.find(keys[i]);
        assertThat(id < 0 ? index.add(id, keys[i]) : id)
            .isEqualTo(model.computeIfAbsent(numbers[i], absent -> model.size()));
      }
    }
  }
}
