package dev.kindling.objects.stored;

import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The byte before each value in an object file. The numbers are part of the format, and never
 * change.
 */
enum Version1Tag {
  NULL(0),
  BOOLEAN(1),
  BYTE(2),
  SHORT(3),
  CHAR(4),
  INT(5),
  LONG(6),
  FLOAT(7),
  DOUBLE(8),
  STRING(9),
  BYTES(10),
  ARRAY(11),
  TUPLE2(12),
  TUPLE3(13),
  TUPLE4(14),
  OPTIONAL(15),
  JDK_OPTIONAL(16),
  ENUM(17),
  RECORD(18),
  OBJECT(19),
  ARRAY_LIST(20),
  IMMUTABLE_LIST(21),
  HASH_SET(22),
  LINKED_HASH_SET(23),
  HASH_MAP(24),
  LINKED_HASH_MAP(25),
  ENTRY(26),
  LOCAL_DATE(27),
  INSTANT(28),
  UUID(29),
  BIG_DECIMAL(30),
  JAVA(31),
  REFERENCE(32);

  /** The key of the map entry that stands, inside a {@link #JAVA} value, for one in this format. */
  static final String NESTED = "kindling:value";

  private static final Map<Integer, Version1Tag> BY_NUMBER =
      Arrays.stream(values()).collect(Collectors.toMap(tag -> tag.number, tag -> tag));

  final int number;

  Version1Tag(int number) {
    this.number = number;
  }

  static Version1Tag of(int number) throws IOException {
    Version1Tag tag = BY_NUMBER.get(number);
    if (tag == null) {
      throw new IOException("Unknown tag " + number);
    }
    return tag;
  }

  /** Returns the tag that all elements of an array of primitives have, and that is left out. */
  static @Nullable Version1Tag ofElements(Class<?> component) {
    return component.isPrimitive() ? valueOf(component.getName().toUpperCase(Locale.ROOT)) : null;
  }
}
