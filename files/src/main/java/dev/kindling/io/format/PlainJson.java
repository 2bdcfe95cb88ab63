package dev.kindling.io.format;

import com.fasterxml.jackson.databind.JavaType;
import dev.kindling.io.text.Lines;
import dev.kindling.util.Casts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fast path of JSON: reads a {@link PlainClass} straight from the bytes of a line. It takes
 * only a value that is plainly well-formed, and gives what Jackson would. Any other it leaves
 * unread, so that the general path alone decides what is a bad row, and says why.
 */
final class PlainJson<T> {
  /** What a reader returns for a value that it does not take. */
  private static final Object UNFIT = new Object();

  /** Objects and arrays are read by recursion, and none that is deeper than this. */
  private static final int DEEPEST = 16;

  private static final int MOST_UNKNOWN_KEYS = 256;

  /** Reads one value that is not null, at the cursor. */
  private interface Reader {
    @Nullable Object read();
  }

  private final Lines lines;
  private final JsonCursor in;
  private final int deepest;
  private final Reader root;

  private PlainJson(PlainClass type, Lines lines, int nesting) {
    this.lines = lines;
    this.in = new JsonCursor(lines.charset());
    this.deepest = Math.min(DEEPEST, nesting);
    this.root = new KeyedReader(type, 1);
  }

  /** Returns null if the type is not plain. */
  static <T> @Nullable PlainJson<T> of(Class<T> type, Lines lines, int nesting) {
    PlainClass plain = PlainClass.of(type);
    return plain == null || nesting < 1 ? null : new PlainJson<>(plain, lines, nesting);
  }

  /** Returns the next row, or null if it is left to the general path or there is none. */
  @Nullable T next() {
    if (!lines.isBuffered()) {
      return null;
    }
    in.reset(lines.buffer(), lines.position());
    Object row = root.read();
    in.peek();
    int next = row == UNFIT ? -1 : lines.after(in.position());
    if (next < 0) {
      return null;
    }
    lines.moveTo(next);
    return Casts.to(row);
  }

  /** Returns the reader of a type's values that lie within so many objects and arrays. */
  private Reader readerFor(JavaType declared, int depth) {
    Class<?> type = Property.boxed(declared.getRawClass());
    PlainValue scalar = PlainValue.of(type);
    if (scalar != null) {
      return () -> orUnfit(in.scalar(scalar));
    }
    if (type == String.class) {
      return () -> orUnfit(in.string());
    }
    if (type.isEnum() && !PlainClass.isAnnotated(type)) {
      Map<@Nullable String, Object> constants = new HashMap<>();
      for (Object constant : type.getEnumConstants()) {
        constants.put(((Enum<?>) constant).name(), constant);
      }
      return () -> constants.getOrDefault(in.string(), UNFIT);
    }
    if (depth < deepest && isList(type)) {
      Reader element = readerFor(declared.getContentType(), depth + 1);
      boolean nullable = isNullable(declared.getContentType());
      return () -> list(element, nullable);
    }
    PlainClass plain = depth < deepest ? PlainClass.of(type) : null;
    return plain == null ? () -> UNFIT : new KeyedReader(plain, depth + 1);
  }

  private static boolean isList(Class<?> type) {
    return type == List.class || type == ArrayList.class || type == Collection.class;
  }

  /** Returns whether Jackson is known to read both null and a missing key as null. */
  private static boolean isNullable(JavaType declared) {
    Class<?> type = declared.getRawClass();
    return PlainValue.of(type) != null
        || type == String.class
        || isList(type)
        || (type.isEnum() ? !PlainClass.isAnnotated(type) : PlainClass.of(type) != null);
  }

  private static Object orUnfit(@Nullable Object value) {
    return value == null ? UNFIT : value;
  }

  private @Nullable Object valueOrNull(Reader reader, boolean nullable) {
    if (in.peek() == 'n') {
      return nullable && in.word("null") ? null : UNFIT;
    }
    return reader.read();
  }

  private Object list(Reader element, boolean nullable) {
    if (!in.take('[')) {
      return UNFIT;
    }
    List<@Nullable Object> list = new ArrayList<>();
    if (in.take(']')) {
      return list;
    }
    do {
      Object value = valueOrNull(element, nullable);
      if (value == UNFIT) {
        return UNFIT;
      }
      list.add(value);
    } while (in.take(','));
    return in.take(']') ? list : UNFIT;
  }

  /** Checks the value of a key that fills nothing, as strictly as Jackson does. */
  private final class Skipper implements Reader {
    private final int depth;
    private @Nullable Reader object;
    private @Nullable Reader element;

    Skipper(int depth) {
      this.depth = depth;
    }

    @Override
    public @Nullable Object read() {
      int first = in.peek();
      if (first != '{' && first != '[') {
        return in.skipScalar() ? null : UNFIT;
      }
      if (depth >= deepest) {
        return UNFIT;
      }
      if (object == null || element == null) {
        object = new KeyedReader(null, depth + 1);
        element = new Skipper(depth + 1);
      }
      return first == '{' ? object.read() : list(element, true);
    }
  }

  /** A key as a file spells it, and what its values are read with. */
  private static final class Key {
    private final byte[] spelling;

    /** The index of its property, or one beyond those for a key that fills none. */
    private final int slot;

    private final Reader reader;
    private final boolean nullable;

    /** The key that followed it last time, which is tried first. */
    private @Nullable Key next;

    Key(byte[] spelling, int slot, Reader reader, boolean nullable) {
      this.spelling = spelling;
      this.slot = slot;
      this.reader = reader;
      this.nullable = nullable;
    }
  }

  /** Reads the objects at one place in the rows, and learns their keys as it meets them. */
  private final class KeyedReader implements Reader {
    /** Null for objects that are only checked. */
    private final @Nullable PlainClass type;

    private final List<Property> properties;
    private final int depth;
    private final Map<String, Key> keys = new HashMap<>();
    private final Key start = new Key(new byte[0], -1, this, false);
    private final int[] order;
    private final boolean[] mayBeMissing;

    /** For each slot, the number of the last object that had it. */
    private long[] seenIn;

    private long number;

    KeyedReader(@Nullable PlainClass type, int depth) {
      this.type = type;
      this.properties = type == null ? List.of() : type.properties;
      this.depth = depth;
      this.order = new int[properties.size()];
      this.seenIn = new long[properties.size()];
      this.mayBeMissing = new boolean[properties.size()];
      for (int i = 0; type != null && i < mayBeMissing.length; i++) {
        mayBeMissing[i] = type.isBean() || isNullable(properties.get(i).type());
      }
    }

    @Override
    public @Nullable Object read() {
      if (!in.take('{')) {
        return UNFIT;
      }
      number++;
      @Nullable Object[] values = new Object[order.length];
      int filled = 0;
      if (!in.take('}')) {
        Key key = start;
        do {
          key = keyAfter(key);
          if (key == null || seenIn[key.slot] == number || !in.take(':')) {
            return UNFIT;
          }
          seenIn[key.slot] = number;
          Object value = valueOrNull(key.reader, key.nullable);
          if (value == UNFIT) {
            return UNFIT;
          }
          if (key.slot < values.length) {
            values[key.slot] = value;
            order[filled++] = key.slot;
          }
        } while (in.take(','));
        if (!in.take('}')) {
          return UNFIT;
        }
      }
      if (type == null) {
        return null;
      }
      return filled == values.length || (filled > 0 && lacksNothingNeeded())
          ? orUnfit(type.make(values, order, filled))
          : UNFIT;
    }

    private boolean lacksNothingNeeded() {
      for (int slot = 0; slot < mayBeMissing.length; slot++) {
        if (seenIn[slot] != number && !mayBeMissing[slot]) {
          return false;
        }
      }
      return true;
    }

    private @Nullable Key keyAfter(Key previous) {
      Key expected = previous.next;
      if (expected != null && in.take(expected.spelling)) {
        return expected;
      }
      in.peek();
      int from = in.position();
      String name = in.string();
      if (name == null) {
        return null;
      }
      Key key = keys.get(name);
      previous.next = key == null ? learn(name, in.since(from)) : key;
      return previous.next;
    }

    private @Nullable Key learn(String name, byte[] spelling) {
      if (name.length() > JsonCursor.LONGEST_TOKEN
          || seenIn.length > properties.size() + MOST_UNKNOWN_KEYS) {
        return null;
      }
      int[] similar =
          IntStream.range(0, properties.size())
              .filter(
                  slot ->
                      properties.get(slot).spellings().stream()
                          .anyMatch(known -> Names.similar(known, name)))
              .toArray();
      Key key;
      if (similar.length == 1 && properties.get(similar[0]).spellings().contains(name)) {
        JavaType declared = properties.get(similar[0]).type();
        key = new Key(spelling, similar[0], readerFor(declared, depth), isNullable(declared));
      } else {
        // A key that is nearly a property's name is for the general path to judge.
        boolean unknown = similar.length == 0;
        key = new Key(spelling, seenIn.length, unknown ? new Skipper(depth) : () -> UNFIT, unknown);
        seenIn = Arrays.copyOf(seenIn, seenIn.length + 1);
      }
      keys.put(name, key);
      return key;
    }
  }
}
