package dev.kindling.objects.codec;

import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The shape of most records of one stored file, as learnt from those that went as graphs. It keeps
 * that shape's codec, and the numbers that the block at hand has given to its classes.
 */
final class StoredShape {
  private static final int MOST_WIDENINGS = 24;
  private static final int RECORDS_PER_LOOK = 1024;

  private final Codecs codecs;
  private Shape shape = Shape.NOTHING;
  private TaggedCodecs.@Nullable Built built;
  private int widenings;
  private long looks;
  private long records;
  private int recordsOfBlock;
  private int missesOfBlock;

  StoredShape(Codecs codecs) {
    this.codecs = codecs;
  }

  void beginBlock() {
    recordsOfBlock = 0;
    missesOfBlock = 0;
  }

  /**
   * Returns the codec to try for the next record. There is none for a block's first, which
   * describes classes, nor while most records miss.
   */
  @Nullable Codec next() {
    records++;
    boolean promising = recordsOfBlock > 0 && missesOfBlock <= MOST_WIDENINGS + recordsOfBlock / 2;
    recordsOfBlock++;
    return promising && built != null ? built.codec() : null;
  }

  /** Learns from a record that went as a graph, and returns the layouts' numbers by slot. */
  int[] missed(@Nullable Object record, ToIntFunction<Class<?>> layoutNumber) {
    missesOfBlock++;
    if (widenings < MOST_WIDENINGS && looks < 2 * MOST_WIDENINGS + records / RECORDS_PER_LOOK) {
      looks++;
      Shape wider = shape.merge(Shape.of(record));
      if (!wider.equals(shape) && TaggedCodecs.suits(wider)) {
        widenings++;
        shape = wider;
        built = codecs.tagged(wider);
      }
    }
    List<Class<?>> slots = built == null ? List.of() : built.slots();
    int[] numbers = new int[slots.size()];
    for (int slot = 0; slot < numbers.length; slot++) {
      numbers[slot] = layoutNumber.applyAsInt(slots.get(slot));
    }
    return numbers;
  }
}
