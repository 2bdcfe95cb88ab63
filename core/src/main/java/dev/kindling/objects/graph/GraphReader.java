package dev.kindling.objects.graph;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.LeafCodecs;
import dev.kindling.objects.model.ClassLevel;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.Container;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.model.Primitives;
import dev.kindling.objects.model.Substitute;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.objects.serial.SharedValue;
import dev.kindling.util.Casts;
import dev.kindling.util.Failures;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link GraphWriter} wrote. One thread uses it. */
public final class GraphReader {
  private static final Object UNSET = new Object();
  private static final Container[] CONTAINERS = Container.values();

  private final Serialization serialization;
  private final Input in;
  private final List<Layout> described = new ArrayList<>(0);
  private final List<@Nullable Object> handles = new ArrayList<>();

  /** Puts the elements of hash tables in their places, if a cycle had them go in unfinished. */
  private final List<Runnable> repairs = new ArrayList<>(0);

  private KnownClasses known = KnownClasses.NONE;
  private List<Object> kept = List.of();
  private @Nullable HookInput hooks;
  private boolean sawReference;
  private int depth;

  public GraphReader(Serialization serialization, Input in) {
    this.serialization = serialization;
    this.in = in;
  }

  /** Forgets the classes that earlier graphs described. */
  public void restart(KnownClasses newKnown) {
    known = newKnown;
    described.clear();
  }

  /** Takes the objects that the writer passed by reference. */
  public void keep(List<Object> objects) {
    kept = objects;
  }

  /** Returns the number of a class that was described just as it is now, or -1. */
  public int layoutNumber(Class<?> type) {
    for (int i = 0; i < described.size(); i++) {
      if (described.get(i).model.type() == type && described.get(i).isCurrent()) {
        return known.size() + i;
      }
    }
    return -1;
  }

  Input input() {
    return in;
  }

  /** Returns the objects of the latest graph, by number. */
  List<@Nullable Object> handles() {
    return handles;
  }

  public @Nullable Object readGraph() {
    handles.clear();
    repairs.clear();
    sawReference = false;
    depth = 0;
    try {
      Object root = readValue();
      for (int i = 0; i < repairs.size(); i++) {
        repairs.get(i).run();
      }
      if (hooks != null) {
        hooks.validate();
      }
      return root;
    } catch (IOException | RuntimeException e) {
      hooks = null;
      Refusal refusal = Failures.find(e, Refusal.class);
      throw refusal != null
          ? refusal
          : new Refusal("An object cannot be read back: " + Failures.describe(e), e);
    }
  }

  /** Reads a value for a place that cannot be changed later. */
  @Nullable Object readValue() {
    Object value = read();
    return value instanceof Unfinished later ? later.now() : value;
  }

  private @Nullable Object read() {
    int tag = in.readByte();
    if (tag == Tags.LEAF + LeafCodecs.STRING) {
      return in.readString();
    }
    if (tag >= Tags.LEAF) {
      Object leaf = requireNonNull(LeafCodecs.at(tag - Tags.LEAF).read(in));
      return LeafCodecs.isImmutable(tag - Tags.LEAF) ? leaf : numbered(leaf);
    }
    return switch (tag) {
      case Tags.NULL -> null;
      case Tags.UNSET -> UNSET;
      case Tags.REFERENCE -> {
        sawReference = true;
        yield handles.get(in.readSize());
      }
      case Tags.NUMBERED_STRING -> numbered(in.readString());
      case Tags.ENUM -> constant(Casts.to(readLayout().model.type()), in.readString());
      case Tags.CLASS -> Layout.readName(in, serialization.classes());
      case Tags.KEPT -> kept.get(in.readSize());
      case Tags.SHARED -> in.shared().get(in.readSize(), in.readSize(), serialization);
      default -> {
        Object value =
            ++depth == DeepStack.DEPTH
                ? DeepStack.<@Nullable Object>call(() -> readComposite(tag))
                : readComposite(tag);
        depth--;
        yield value;
      }
    };
  }

  public static <E extends Enum<E>> Object constant(Class<E> type, String name) {
    return Enum.valueOf(type, name);
  }

  private <T extends @Nullable Object> T numbered(T value) {
    handles.add(value);
    return value;
  }

  private @Nullable Object readComposite(int tag) {
    return switch (tag) {
      case Tags.OBJECT -> readObject(readLayout());
      case Tags.CONTAINER -> readContainer(CONTAINERS[in.readByte()], in.readByte());
      case Tags.ARRAY -> readArray(readLayout().model.type().getComponentType());
      case Tags.SUBSTITUTE -> {
        Substitute substitute = Substitute.values()[in.readByte()];
        int handle = begin(substitute.name().toLowerCase(Locale.ROOT).replace('_', ' '), null);
        Object[] parts = readAll(in.readSize());
        yield finish(handle, substitute.build(parts, serialization.classes().loader()));
      }
      default -> throw new IllegalStateException("No value has the tag " + tag);
    };
  }

  private int begin(String name, @Nullable Object unresolved) {
    handles.add(new Unfinished(name, unresolved));
    return handles.size() - 1;
  }

  private @Nullable Object finish(int handle, @Nullable Object value) {
    ((Unfinished) requireNonNull(handles.set(handle, value))).finish(value);
    return value;
  }

  private Layout readLayout() {
    int number = in.readSize();
    if (number < known.size()) {
      return known.get(number);
    }
    if (number == known.size() + described.size()) {
      described.add(Layout.read(in, serialization.classes()));
    }
    return described.get(number - known.size());
  }

  private Object[] readAll(int count) {
    Object[] values = new Object[count];
    for (int i = 0; i < count; i++) {
      values[i] = Casts.to(readValue());
    }
    return values;
  }

  private Object readArray(Class<?> component) {
    @Nullable Object[] array = numbered((Object[]) Array.newInstance(component, in.readSize()));
    for (int i = 0; i < array.length; i++) {
      int index = i;
      Object element = read();
      array[i] =
          element instanceof Unfinished later
              ? later.heldBy(component, finished -> array[index] = finished)
              : element;
    }
    return array;
  }

  private @Nullable Object readContainer(Container container, int header) {
    int size = in.readSize();
    Object filled = container.create(size, header);
    if (!container.isMutable()) {
      int handle = begin("collection that cannot change", null);
      fill(filled, readAll(container.isMap() ? 2 * size : size));
      return finish(handle, container.finish(filled, header));
    }
    handles.add(filled);
    if (container == Container.ARRAY_LIST) {
      List<@Nullable Object> list = Casts.to(filled);
      for (int i = 0; i < size; i++) {
        int index = i;
        Object element = read();
        list.add(
            element instanceof Unfinished later
                ? later.heldBy(Object.class, finished -> list.set(index, finished))
                : element);
      }
      return list;
    }
    Object[] elements = readAll(container.isMap() ? 2 * size : size);
    if (!sawReference || !(filled instanceof Set<?> || filled instanceof Map<?, ?>)) {
      fill(filled, elements);
      return filled;
    }
    try {
      fill(filled, elements);
      repairs.add(() -> refill(filled, elements, false));
    } catch (RuntimeException unfinished) {
      repairs.add(() -> refill(filled, elements, true));
    }
    return filled;
  }

  private static void fill(Object container, Object[] elements) {
    if (container instanceof Map<?, ?>) {
      Map<Object, Object> map = Casts.to(container);
      for (int i = 0; i < elements.length; i += 2) {
        map.put(elements[i], elements[i + 1]);
      }
    } else {
      Collections.addAll(Casts.<Collection<Object>>to(container), elements);
    }
  }

  private static void refill(Object container, Object[] elements, boolean failed) {
    Set<?> keys = container instanceof Map<?, ?> map ? map.keySet() : (Set<?>) container;
    int step = container instanceof Map<?, ?> ? 2 : 1;
    boolean right = !failed && keys.size() * step >= elements.length;
    for (int i = 0; right && i < elements.length; i += step) {
      right = keys.contains(elements[i]);
    }
    if (!right) {
      keys.clear();
      fill(container, elements);
    }
  }

  private @Nullable Object readObject(Layout layout) {
    ClassModel model = layout.model;
    if (model.form() == ClassModel.Form.RECORD) {
      int handle = begin(model.type().getName(), null);
      return finish(handle, model.readResolve(readRecord(layout)));
    }
    Object instance = model.allocate();
    boolean resolves = model.hasReadResolve() && layout.kind != Layout.Kind.WHOLE_STATE;
    int handle = resolves ? begin(model.type().getName(), instance) : -1;
    if (!resolves) {
      handles.add(instance);
    }
    if (layout.kind == Layout.Kind.EXTERNALIZABLE) {
      hooks().run(instance, null);
    }
    for (Layout.Level level : layout.levels) {
      ClassLevel local = level.local();
      if (level.framed() || (local != null && local.readObject() != null)) {
        hooks().run(instance, level);
      } else {
        readFields(instance, level);
      }
    }
    if (instance instanceof SharedValue<?> broadcast) {
      serialization.bind(broadcast);
    }
    return resolves ? finish(handle, model.readResolve(instance)) : instance;
  }

  private HookInput hooks() {
    try {
      if (hooks == null) {
        hooks = new HookInput(this);
      }
      return hooks;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Object readRecord(Layout layout) {
    List<FieldModel> fields = layout.model.fields();
    @Nullable Object[] components = new Object[fields.size()];
    for (int i = 0; i < components.length; i++) {
      char code = fields.get(i).code();
      components[i] = code == Primitives.REFERENCE ? null : Primitives.box(code, 0);
    }
    for (Layout.Level level : layout.levels) {
      if (level.framed()) {
        throw new Refusal(
            layout.model.type().getName() + " wrote itself, and is now a record, which cannot.");
      }
      @Nullable Object[] values = readValues(level);
      for (int i = 0; i < values.length; i++) {
        FieldModel field = requireNonNull(level.targets()[i]);
        if (values[i] != UNSET) {
          components[fields.indexOf(field)] = field.fit(values[i]);
        }
      }
    }
    return Fields.construct(requireNonNull(layout.model.constructor()), components);
  }

  @Nullable Object[] readValues(Layout.Level level) {
    @Nullable Object[] values = new Object[level.codes().length];
    for (int i = 0; i < values.length; i++) {
      char code = level.codes()[i];
      values[i] =
          code == Primitives.REFERENCE ? readValue() : Primitives.box(code, in.readPrimitive(code));
    }
    return values;
  }

  void readFields(Object owner, Layout.Level level) {
    char[] codes = level.codes();
    for (int i = 0; i < codes.length; i++) {
      FieldModel field = level.targets()[i];
      char code = codes[i];
      if (code != Primitives.REFERENCE && field != null && field.code() == code) {
        field.setBits(owner, in.readPrimitive(code));
        continue;
      }
      Object value =
          code == Primitives.REFERENCE ? read() : Primitives.box(code, in.readPrimitive(code));
      if (field != null && value != UNSET) {
        field.set(
            owner,
            value instanceof Unfinished later
                ? later.heldBy(field.type(), finished -> field.set(owner, finished))
                : value);
      }
    }
  }
}
