package dev.kindling.shuffle.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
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
}
