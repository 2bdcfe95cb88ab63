package dev.kindling.objects.codec;

import dev.kindling.core.Tuple2;
import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.Container;
import dev.kindling.objects.model.Surrogate;
import dev.kindling.objects.model.ValueTypes;
import dev.kindling.objects.serial.Classes;
import dev.kindling.util.Refusal;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The structure of the values seen so far, from which a {@link Codec} is built. When a value does
 * not fit, its shape is {@linkplain #merge merged} in.
 *
 * <p>A shape is a small tree of classes that {@link ClassModel} proves to be nothing but their
 * parts. Any other record is a {@link Kind#GRAPH} as a whole, so that all its objects are in one
 * graph. Only the half of a pair that cannot change stays outside of it.
 *
 * @param type the exact class that the kind needs, or {@code Object}
 */
public record Shape(Kind kind, Class<?> type, List<Shape> parts) {
  /** What a shape's type and parts mean. */
  public enum Kind {
    /** Null and nothing else. */
    NULL,
    /** One of {@link ValueTypes#LEAVES}. */
    LEAF,
    ENUM,
    /** A {@link Tuple2}; the parts are its fields. */
    PAIR,
    /** A flat class; the parts are what its fields that are not primitive hold, unless null. */
    FIELDS,
    /** A {@link Container}; the parts are its elements, or its keys and its values. */
    CONTAINER,
    /** An array of objects; the part is its elements. */
    ARRAY,
    /** A class that has a {@link Surrogate}, which is the part. */
    SURROGATE,
    /** Any one of the parts, after a byte that says which. With no parts, nothing. */
    CHOICE,
    /** Anything, by a {@link GraphWriter}. The parts are the classes that it need not describe. */
    GRAPH,
    /** A part of a graph. */
    CLASS
  }

  static final Shape NOTHING = new Shape(Kind.CHOICE, Object.class, List.of());
  static final Shape NULL = new Shape(Kind.NULL, Object.class, List.of());
  static final Shape GRAPH = new Shape(Kind.GRAPH, Object.class, List.of());

  private static final int MOST_CHOICES = 8;
  private static final int MOST_BRANCHES = 48;
  private static final int MOST_CLASSES = 100;

  /** Returns the narrowest shape that the value has. */
  public static Shape of(@Nullable Object value) {
    return new ShapeFinder().of(value).settled();
  }

  /** Returns the class by which a choice tells its parts apart. */
  static Class<?> typeOf(Object value) {
    if (value instanceof Enum<?> constant) {
      return constant.getDeclaringClass();
    }
    return value instanceof AbstractList<?> && value instanceof TaskList
        ? ArrayList.class
        : value.getClass();
  }

  /** Returns the narrowest shape that has the values of both. */
  public Shape merge(Shape other) {
    return union(other).settled();
  }

  Shape union(Shape other) {
    if (equals(other) || kind == Kind.GRAPH) {
      return this;
    }
    if (other.kind == Kind.GRAPH) {
      return other;
    }
    List<Shape> choices = new ArrayList<>(choices());
    for (Shape added : other.choices()) {
      int same = 0;
      while (same < choices.size() && !choices.get(same).hasSameHead(added)) {
        same++;
      }
      if (same == choices.size()) {
        choices.add(added);
      } else {
        choices.set(same, choices.get(same).uniteParts(added));
      }
    }
    Shape all =
        choices.size() == 1
            ? choices.get(0)
            : new Shape(Kind.CHOICE, Object.class, List.copyOf(choices));
    return choices.size() > MOST_CHOICES ? GRAPH : all.bounded();
  }

  private List<Shape> choices() {
    return kind == Kind.CHOICE ? parts : List.of(this);
  }

  private boolean hasSameHead(Shape other) {
    return type == other.type && kind == other.kind;
  }

  private Shape uniteParts(Shape other) {
    Shape[] united = new Shape[parts.size()];
    for (int i = 0; i < united.length; i++) {
      united[i] = parts.get(i).union(other.parts.get(i));
    }
    return new Shape(kind, type, List.of(united));
  }

  /** Gives up a shape whose codec would cost more to build than it could save. */
  Shape bounded() {
    return branches() > MOST_BRANCHES ? GRAPH : this;
  }

  private int branches() {
    int count = parts.isEmpty() || kind == Kind.CHOICE || kind == Kind.GRAPH ? 0 : 1;
    for (Shape part : parts) {
      count += part.branches();
    }
    return count;
  }

  public boolean hasGraph() {
    boolean found = kind == Kind.GRAPH;
    for (Shape part : parts) {
      found |= part.hasGraph();
    }
    return found;
  }

  /** Widens a graph until it takes in everything that might share an object with it. */
  private Shape settled() {
    if (kind == Kind.GRAPH || !hasGraph()) {
      return this;
    }
    if (kind == Kind.PAIR && (parts.get(0).isImmutable() || parts.get(1).isImmutable())) {
      return new Shape(kind, type, List.of(parts.get(0).settled(), parts.get(1).settled()));
    }
    return GRAPH;
  }

  /** Returns the next shape to try for a record that has this one, and yet does not fit. */
  Shape asGraph() {
    return kind == Kind.PAIR && !hasGraph() && parts.get(0).isImmutable()
        ? new Shape(kind, type, List.of(parts.get(0), GRAPH))
        : GRAPH;
  }

  /** Returns whether a graph of this shape has room to name that many more classes. */
  boolean canKnow(int more) {
    return parts.size() + more <= MOST_CLASSES;
  }

  /** Returns this shape, with more classes that its graph need not describe. */
  Shape knowing(List<Class<?>> classes) {
    List<Shape> all = new ArrayList<>();
    if (kind == Kind.GRAPH) {
      all.addAll(parts);
      classes.forEach(known -> all.add(new Shape(Kind.CLASS, known, List.of())));
    } else {
      parts.forEach(part -> all.add(part.knowing(classes)));
    }
    return new Shape(kind, type, List.copyOf(all));
  }

  /** Returns whether no value of this shape can change, so that a copy is as good as itself. */
  public boolean isImmutable() {
    if (kind == Kind.SURROGATE) {
      return ClassModel.of(type).isImmutable();
    }
    boolean immutable =
        switch (kind) {
          case NULL, ENUM, PAIR, CHOICE -> true;
          case LEAF -> ClassModel.of(type).isImmutable();
          case FIELDS, CONTAINER -> ClassModel.of(type).isValueHolder();
          default -> false;
        };
    for (int i = 0; immutable && i < parts.size(); i++) {
      immutable = parts.get(i).isImmutable();
    }
    return immutable;
  }

  /** Returns whether a copy of any value of this shape differs from it in identity alone. */
  public boolean isLossless() {
    return kind != Kind.GRAPH
        && (kind != Kind.SURROGATE || isImmutable())
        && (kind != Kind.FIELDS || !ClassModel.of(type).hasTransientFields())
        && parts.stream().allMatch(Shape::isLossless);
  }

  /** Returns the classes of which one record may hold the same object twice, and it would show. */
  Set<Class<?>> aliasable() {
    Set<Class<?>> twice = new HashSet<>();
    findAliasable(false, new HashSet<>(), twice);
    return twice;
  }

  private void findAliasable(boolean repeats, Set<Class<?>> once, Set<Class<?>> twice) {
    if (kind == Kind.GRAPH || isImmutable()) {
      return;
    }
    if (kind != Kind.CHOICE && kind != Kind.PAIR && (repeats || !once.add(type))) {
      twice.add(type);
    }
    for (Shape part : parts) {
      part.findAliasable(repeats || kind == Kind.CONTAINER || kind == Kind.ARRAY, once, twice);
    }
  }

  private boolean hasLayout() {
    return kind == Kind.FIELDS || kind == Kind.CLASS;
  }

  void write(Output out) {
    out.writeByte(kind.ordinal());
    int number = LeafCodecs.numberOf(type);
    out.writeByte(number);
    if (number < 0) {
      out.writeString(type.getName());
    }
    if (hasLayout()) {
      out.writeInt(ClassModel.of(type).layoutHash());
    }
    out.writeSize(parts.size());
    parts.forEach(part -> part.write(out));
  }

  static Shape read(Input in, Classes classes) {
    Kind kind = Kind.values()[in.readByte()];
    int number = in.readByte();
    Class<?> type = number < 0 ? classes.require(in.readString()) : LeafCodecs.typeOf(number);
    if (new Shape(kind, type, List.of()).hasLayout()
        && in.readInt() != ClassModel.of(type).layoutHash()) {
      throw new Refusal(
          type.getName()
              + " has other fields here than in the process that wrote it. Give the driver and"
              + " every node the same version of it.");
    }
    Shape[] parts = new Shape[in.readSize()];
    Arrays.setAll(parts, i -> read(in, classes));
    return new Shape(kind, type, List.of(parts));
  }

  // Written out because the generated ones cost a bootstrap on every start, and run slowly cold.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Shape that
        && kind == that.kind
        && type == that.type
        && parts.equals(that.parts);
  }

  @Override
  public int hashCode() {
    return (kind.ordinal() * 31 + type.hashCode()) * 31 + parts.hashCode();
  }
}
