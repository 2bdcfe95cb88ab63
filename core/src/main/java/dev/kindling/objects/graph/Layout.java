package dev.kindling.objects.graph;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.model.ClassLevel;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.serial.Classes;
import dev.kindling.util.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A class as a graph's bytes describe it, tied to the class as it is now. Fields go by name, so
 * that stored files outlive most changes. A field that the class has gained keeps its default. One
 * that it has lost is an error, unless the class reads itself, since dropping it would lose data.
 */
final class Layout {
  enum Kind {
    /** Only the name matters: an enum, an array, or the value of a {@code Class}. */
    NAME,
    LEVELS,
    EXTERNALIZABLE,
    /** Every field, without any of the class's serialization methods. */
    WHOLE_STATE
  }

  /**
   * What one class of the hierarchy wrote.
   *
   * @param local that class as it is now, or null if it has left the hierarchy
   * @param framed whether it is what a {@code writeObject} method may write, up to an end mark
   * @param targets the field that each value goes into, or null for none
   */
  record Level(
      @Nullable ClassLevel local,
      boolean framed,
      String[] names,
      char[] codes,
      @Nullable FieldModel[] targets) {
    int indexOf(String name) {
      return Arrays.asList(names).indexOf(name);
    }
  }

  /** Classes that have a name of two characters, which no class can have. */
  private static final List<Class<?>> ALIASED =
      List.of(
          Tuple2.class,
          Tuple3.class,
          Tuple4.class,
          Optional.class,
          boolean.class,
          byte.class,
          short.class,
          char.class,
          int.class,
          long.class,
          float.class,
          double.class,
          void.class);

  private static final ClassValue<Layout> OWN =
      new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
          ClassModel model = ClassModel.of(type);
          return switch (model.form()) {
            case RECORD, OBJECT -> new Layout(model, Kind.LEVELS, model.levels());
            case EXTERNALIZABLE -> new Layout(model, Kind.EXTERNALIZABLE, List.of());
            default -> named(type);
          };
        }
      };

  final ClassModel model;
  final Kind kind;
  final Level[] levels;

  private Layout(ClassModel model, Kind kind, Level[] levels) {
    this.model = model;
    this.kind = kind;
    this.levels = levels;
  }

  private Layout(ClassModel model, Kind kind, List<ClassLevel> levels) {
    this(model, kind, levels.stream().map(Layout::levelOf).toArray(Level[]::new));
  }

  private static Level levelOf(ClassLevel level) {
    FieldModel[] fields = level.fields().toArray(new FieldModel[0]);
    String[] names = new String[fields.length];
    char[] codes = new char[fields.length];
    for (int i = 0; i < fields.length; i++) {
      names[i] = fields[i].name();
      codes[i] = fields[i].code();
    }
    return new Level(level, level.hasHooks(), names, codes, fields);
  }

  static Layout of(Class<?> type) {
    return OWN.get(type);
  }

  private static Layout named(Class<?> type) {
    return new Layout(ClassModel.of(type), Kind.NAME, List.of());
  }

  static Layout wholeState(ClassModel model, List<FieldModel> state) {
    return new Layout(
        model, Kind.WHOLE_STATE, List.of(new ClassLevel(model.type(), state, null, null, false)));
  }

  /** Returns whether this is how the class would be described now. */
  boolean isCurrent() {
    Layout own = of(model.type());
    boolean same = kind == own.kind && levels.length == own.levels.length;
    for (int i = 0; same && i < levels.length; i++) {
      same =
          levels[i].framed() == own.levels[i].framed()
              && Arrays.equals(levels[i].codes(), own.levels[i].codes())
              && Arrays.equals(levels[i].targets(), own.levels[i].targets());
    }
    return same;
  }

  static void writeName(Class<?> type, Output out, Classes classes) {
    int alias = ALIASED.indexOf(type);
    if (alias < 0) {
      classes.remember(type);
    }
    out.writeString(alias < 0 ? type.getName() : "/" + (char) ('a' + alias));
  }

  static Class<?> readName(Input in, Classes classes) {
    String name = in.readString();
    return name.startsWith("/") ? ALIASED.get(name.charAt(1) - 'a') : classes.require(name);
  }

  void write(Output out, Classes classes) {
    writeName(model.type(), out, classes);
    out.writeByte(kind.ordinal());
    out.writeSize(levels.length);
    for (Level level : levels) {
      ClassLevel local = requireNonNull(level.local());
      out.writeString(local.type() == model.type() ? "" : local.type().getName());
      out.writeByte(level.framed() ? 1 : 0);
      out.writeCompactLong(local.version());
      out.writeSize(level.names().length);
      for (int i = 0; i < level.names().length; i++) {
        out.writeString(level.names()[i]);
        out.writeByte(level.codes()[i]);
      }
    }
  }

  static Layout read(Input in, Classes classes) {
    ClassModel model = ClassModel.of(readName(in, classes));
    Kind kind = Kind.values()[in.readByte()];
    List<FieldModel> state = kind == Kind.WHOLE_STATE ? model.wholeState() : model.fields();
    if (state == null || (kind != Kind.WHOLE_STATE && kind != of(model.type()).kind)) {
      throw changed(model.type(), "is no longer serialized in the same way");
    }
    // A subclass may hide a field, so each is used up as it is matched.
    List<FieldModel> unmatched = new ArrayList<>(state);
    Level[] levels = new Level[in.readSize()];
    for (int i = 0; i < levels.length; i++) {
      levels[i] = readLevel(in, model, kind == Kind.LEVELS, unmatched);
    }
    return new Layout(model, kind, levels);
  }

  private static Level readLevel(
      Input in, ClassModel model, boolean hooks, List<FieldModel> unmatched) {
    String stored = in.readString();
    String owner = stored.isEmpty() ? model.type().getName() : stored;
    ClassLevel local = null;
    for (ClassLevel level : hooks ? model.levels() : List.<ClassLevel>of()) {
      local = level.type().getName().equals(owner) ? level : local;
    }
    boolean framed = in.readByte() != 0;
    long version = in.readCompactLong();
    if (version != 0 && local != null && local.version() != 0 && local.version() != version) {
      throw changed(local.type(), "no longer has the serialVersionUID " + version);
    }
    int count = in.readSize();
    Level level =
        new Level(local, framed, new String[count], new char[count], new FieldModel[count]);
    for (int i = 0; i < count; i++) {
      level.names()[i] = in.readString();
      level.codes()[i] = (char) in.readByte();
      level.targets()[i] = take(unmatched, owner, level.names()[i]);
      if (level.targets()[i] == null && (local == null || local.readObject() == null)) {
        throw changed(model.type(), "no longer has the field " + level.names()[i]);
      }
    }
    return level;
  }

  /** Prefers the field of the same class, and else takes one that has moved in the hierarchy. */
  private static @Nullable FieldModel take(List<FieldModel> fields, String owner, String name) {
    FieldModel found = null;
    for (FieldModel field : fields) {
      if (field.name().equals(name)
          && (found == null
              || (field.owner() != found.owner() && field.owner().getName().equals(owner)))) {
        found = field;
      }
    }
    fields.remove(found);
    return found;
  }

  private static Refusal changed(Class<?> type, String how) {
    return new Refusal(type.getName() + " " + how + ". Put it back to read the data.");
  }
}
