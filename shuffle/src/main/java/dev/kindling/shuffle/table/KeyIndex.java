package dev.kindling.shuffle.table;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Tuple2;
import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.keys.SecondHash;
import dev.kindling.util.OutOfLine;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Numbers keys from 0 in the order they first appear.
 *
 * <p>The table is open-addressed, and a slot is one long: a hash above the key's number. While all
 * keys are ints, or all are longs that fit an int, the hash is the key and a lookup reads nothing
 * else. If those keys are also dense, as ids often are, each has a slot to itself. Objects whose
 * hashes keep colliding get a {@link SecondHash}.
 */
public final class KeyIndex {
  /** Generous, to cover the moment when an array and its doubled copy both exist. */
  public static final int BYTES_PER_KEY = 48;

  /** A table with more keys than this spills whatever the budget. */
  public static final int MOST_KEYS = 1 << 28;

  private static final int SPREAD = 0x9E3779B9;

  private enum Exact {
    UNDECIDED,
    INTS,
    LONGS,
    NO
  }

  private long[] slots = new long[32];
  private int shift = 32 - 5;
  private int spread = SPREAD;
  private Exact exact = Exact.UNDECIDED;
  private Column keys = Column.EMPTY;
  private int size;
  private final int[] guesses = new int[LookingAhead.BATCH];

  private final int[] hashes = new int[LookingAhead.BATCH];
  private long[] packed = {};

  private final DenseRange range = new DenseRange();

  /** How many more times unequal keys may have one hash, before a second is looked for. */
  private long collisionsLeft = 1 << 14;

  private @Nullable SecondHash second;

  public int size() {
    return size;
  }

  public Column keys() {
    return keys;
  }

  /** Returns the key's number, or the complement of the slot that {@link #add} would give it. */
  public int find(@Nullable Object key) {
    if (key instanceof Long number) {
      return findLong(number);
    }
    return key instanceof Integer number ? findInt(number) : findObject(key);
  }

  public int findInt(int key) {
    return exact == Exact.INTS ? findExact(key) : findObject(key);
  }

  public int findLong(long key) {
    if (exact == Exact.LONGS && key == (int) key) {
      return findExact((int) key);
    }
    return keys instanceof Column.Longs longs ? findWide(key, longs.values) : findObject(key);
  }

  private int findExact(int hash) {
    long[] table = slots;
    for (int at = home(hash); ; at = (at + 1) & (table.length - 1)) {
      long slot = table[at];
      if (slot == 0) {
        return ~at;
      }
      if ((int) (slot >>> 32) == hash) {
        return (int) slot - 1;
      }
      if (isDirect()) {
        return ~at;
      }
    }
  }

  private int findWide(long key, long[] known) {
    long[] table = slots;
    int hash = hash(key);
    for (int at = home(hash); ; at = (at + 1) & (table.length - 1)) {
      long slot = table[at];
      if (slot == 0) {
        return ~at;
      }
      if ((int) (slot >>> 32) == hash && known[(int) slot - 1] == key) {
        return (int) slot - 1;
      }
      if (isDirect()) {
        return ~at;
      }
    }
  }

  public int findObject(@Nullable Object key) {
    if (key instanceof String text && keys instanceof TextColumn known) {
      long low = TextColumn.low(text);
      return findText(text, low, TextColumn.high(text, low), known);
    }
    return key instanceof Tuple2<?, ?> pair
            && keys instanceof NumberPairColumn known
            && known.takes(pair)
        ? findPair(NumberPairColumn.half(pair._1), NumberPairColumn.half(pair._2), known)
        : findBoxed(key);
  }

  private int findPair(long first, long second, NumberPairColumn known) {
    long[] table = slots;
    int hash = known.hash(first, second);
    for (int at = home(hash); ; at = (at + 1) & (table.length - 1)) {
      long slot = table[at];
      if (slot == 0) {
        return ~at;
      }
      if ((int) (slot >>> 32) == hash && known.has((int) slot - 1, first, second)) {
        return (int) slot - 1;
      }
    }
  }

  private int findText(String key, long low, long high, TextColumn known) {
    if (high == TextColumn.WIDE) {
      return findBoxed(key);
    }
    long[] table = slots;
    int hash = TextColumn.hash(low, high);
    for (int at = home(hash); ; at = (at + 1) & (table.length - 1)) {
      long slot = table[at];
      if (slot == 0) {
        return ~at;
      }
      if ((int) (slot >>> 32) == hash && known.has((int) slot - 1, low, high)) {
        return (int) slot - 1;
      }
    }
  }

  private int findBoxed(@Nullable Object key) {
    settleHash(key);
    return findBoxed(key, hash(key));
  }

  /** Takes up a second hash or drops it, so that the table's hash is right for this key too. */
  private void settleHash(@Nullable Object key) {
    if (second == null ? collisionsLeft < 0 : !second.covers(key)) {
      OutOfLine.run(() -> rehash(second == null ? SecondHash.like(key) : null));
    }
  }

  private void rehash(@Nullable SecondHash wanted) {
    collisionsLeft = Long.MAX_VALUE;
    boolean covers = wanted != null && keys instanceof Column.Boxed;
    for (int id = 0; covers && id < size; id++) {
      covers = requireNonNull(wanted).covers(keyAt(id));
    }
    if (covers || second != null) {
      second = covers ? wanted : null;
      Arrays.fill(slots, 0);
      for (int id = 0; id < size; id++) {
        place((long) hash(keyAt(id)) << 32 | (id + 1), slots);
      }
    }
  }

  private int findBoxed(@Nullable Object key, int hash) {
    long[] table = slots;
    for (int at = home(hash); ; at = (at + 1) & (table.length - 1)) {
      long slot = table[at];
      if (slot == 0) {
        return ~at;
      }
      if ((int) (slot >>> 32) == hash) {
        if (Keys.equal(key, keyAt((int) slot - 1))) {
          return (int) slot - 1;
        }
        collisionsLeft--;
      }
      if (isDirect()) {
        return ~at;
      }
    }
  }

  private @Nullable Object keyAt(int number) {
    return keys instanceof Column.Boxed boxed ? boxed.values[number] : keys.get(number);
  }

  private int hash(@Nullable Object key) {
    if (key instanceof String text && keys instanceof TextColumn) {
      return TextColumn.hash(text);
    }
    if (key instanceof Tuple2<?, ?> pair
        && keys instanceof NumberPairColumn known
        && known.takes(pair)) {
      return known.hash(NumberPairColumn.half(pair._1), NumberPairColumn.half(pair._2));
    }
    if (second != null && key != null && second.covers(key)) {
      return Keys.combine(second.of(key), Keys.hash(key));
    }
    return key instanceof Long number ? hash(number.longValue()) : Keys.hash(key);
  }

  /**
   * Equal to the key if that fits an int. Unlike {@code Long.hashCode}, it separates packed pairs.
   */
  private static int hash(long key) {
    return (int) key + (int) ((key - (int) key) >>> 32) * 0x85EBCA6B;
  }

  /** Returns whether the table has outgrown the processor's nearer caches. */
  public boolean isLarge() {
    return size > 1 << 13;
  }

  /**
   * Reads what looking up these pairs' keys will read, in loops whose loads do not wait for each
   * other, and returns the number that each key probably has. A lookup alone waits for two or three
   * misses in a row.
   */
  public int[] prefetch(Object[] pairs, int count) {
    for (int i = 0; i < count; i++) {
      hashes[i] = hash(((Tuple2<?, ?>) pairs[i])._1);
    }
    return guess(count);
  }

  /** As the other method, for keys that are ints or longs. */
  public int[] prefetch(long[] numbers, int count) {
    for (int i = 0; i < count; i++) {
      hashes[i] = hash(numbers[i]);
    }
    return guess(count);
  }

  /** Finds a batch of ints or longs at once. A key that is not there gets a negative number. */
  public void findAll(long[] numbers, boolean ints, int count, int[] ids) {
    if (isLarge()) {
      prefetch(numbers, count);
    }
    for (int i = 0; i < count; i++) {
      ids[i] = ints ? findInt((int) numbers[i]) : findLong(numbers[i]);
    }
  }

  /** As the other method, for strings. Each is packed only once. */
  public void findAll(String[] texts, int count, int[] ids) {
    if (!(keys instanceof TextColumn known)) {
      if (isLarge()) {
        for (int i = 0; i < count; i++) {
          hashes[i] = texts[i].hashCode();
        }
        guess(count);
      }
      for (int i = 0; i < count; i++) {
        ids[i] = findBoxed(texts[i]);
      }
      return;
    }
    if (packed.length == 0) {
      packed = new long[2 * LookingAhead.BATCH];
    }
    long[] words = packed;
    for (int i = 0; i < count; i++) {
      String text = texts[i];
      long low = TextColumn.low(text);
      long high = TextColumn.high(text, low);
      words[2 * i] = low;
      words[2 * i + 1] = high;
      hashes[i] = TextColumn.hash(text, low, high);
    }
    if (isLarge()) {
      guess(count);
    }
    for (int i = 0; i < count; i++) {
      ids[i] = findText(texts[i], words[2 * i], words[2 * i + 1], known);
    }
  }

  /** As the other methods, for any keys. Each is hashed only once, if it is held as an object. */
  public void findAll(@Nullable Object[] batch, int count, int[] ids) {
    for (int i = 0; i < count; i++) {
      // A second hash that is taken up halfway might not cover the keys before.
      if (i == 0 || second != null) {
        settleHash(batch[i]);
      }
    }
    for (int i = 0; i < count; i++) {
      hashes[i] = hash(batch[i]);
    }
    if (isLarge()) {
      guess(count);
    }
    boolean boxed = keys instanceof Column.Boxed;
    for (int i = 0; i < count; i++) {
      ids[i] = boxed ? findBoxed(batch[i], hashes[i]) : find(batch[i]);
    }
  }

  /** Returns what a large table guessed for its latest batch. Each is some key's number. */
  public int[] guesses() {
    return guesses;
  }

  private int[] guess(int count) {
    long[] table = slots;
    for (int i = 0; i < count; i++) {
      guesses[i] = Math.max(0, (int) table[home(hashes[i])] - 1);
    }
    if (keys instanceof Column.Boxed) {
      // Objects cost enough to fetch that it pays to pick the right ones.
      for (int i = 0; i < count; i++) {
        guesses[i] = Math.max(0, findExact(hashes[i]));
      }
    }
    if (exact == Exact.NO) {
      keys.prefetch(guesses, count, 0);
    }
    return guesses;
  }

  /** Adds a key that a {@code find} method has just missed, and returns its number. */
  public int add(int miss, @Nullable Object key) {
    Exact kind =
        key instanceof Integer
            ? Exact.INTS
            : key instanceof Long number && number == number.intValue() ? Exact.LONGS : Exact.NO;
    int at = ~miss;
    if (exact != kind && exact != Exact.NO) {
      exact = size == 0 ? kind : Exact.NO;
    }
    if (size == 0 && key instanceof String text && text.length() <= TextColumn.LONGEST) {
      keys = new TextColumn();
      // The miss was found with the hash of a table that does not pack its keys.
      at = ~findObject(key);
    } else if (size == 0 && key instanceof Tuple2<?, ?> pair) {
      keys = Objects.requireNonNullElse(NumberPairColumn.like(pair), keys);
    }
    if (!keys.set(size, key)) {
      keys = keys.with(size, key);
    }
    int hash = hash(key);
    if (exact != Exact.NO) {
      range.add(hash);
    }
    long slot = (long) hash << 32 | ++size;
    if (isDirect() ? exact != Exact.NO && slots[at] == 0 : size <= slots.length / 2) {
      slots[at] = slot;
    } else {
      OutOfLine.run(this::grow);
      place(slot, slots);
    }
    return size - 1;
  }

  /** Gives a batch of keys their numbers, adding those that are new. */
  public void numberAll(@Nullable Object[] batch, int count, int[] ids) {
    int strings = 0;
    while (strings < count && batch[strings] instanceof String) {
      strings++;
    }
    if (strings == count) {
      findAll(Arrays.copyOf(batch, count, String[].class), count, ids);
    } else {
      findAll(batch, count, ids);
    }
    for (int i = 0; i < count; i++) {
      if (ids[i] < 0) {
        int id = find(batch[i]);
        ids[i] = id < 0 ? add(id, batch[i]) : id;
      }
    }
  }

  /** Returns whether each key is at its home, so that a search need look no further. */
  private boolean isDirect() {
    return spread != SPREAD;
  }

  /** Makes room. The keys' own bits are their homes, if that takes no larger a table. */
  private void grow() {
    int length = 4 * Integer.highestOneBit(size);
    if (exact == Exact.NO || range.slots() > length) {
      rebuild(length, SPREAD);
    } else {
      int direct = (int) range.slots();
      rebuild(
          direct, 1 << Math.max(0, Integer.numberOfLeadingZeros(direct) + 1 - range.sharedBits()));
    }
  }

  private void rebuild(int length, int multiplier) {
    long[] table = new long[length];
    shift = Integer.numberOfLeadingZeros(length) + 1;
    spread = multiplier;
    for (long slot : slots) {
      if (slot != 0) {
        place(slot, table);
      }
    }
    slots = table;
  }

  private void place(long slot, long[] table) {
    int at = home((int) (slot >>> 32));
    while (table[at] != 0) {
      at = (at + 1) & (table.length - 1);
    }
    table[at] = slot;
  }

  /** Returns the slot where the search for a hash begins. */
  private int home(int hash) {
    return (hash * spread) >>> shift;
  }
}
