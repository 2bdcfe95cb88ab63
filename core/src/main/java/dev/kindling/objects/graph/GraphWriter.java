package dev.kindling.objects.graph;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.codec.LeafCodecs;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.Container;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.model.Primitives;
import dev.kindling.objects.model.Substitute;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.PlainLambda;
import dev.kindling.util.Failures;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Writes any graph of objects, with the meaning that Java serialization gives it: identities,
 * cycles, and the classes' own serialization methods. Unlike that, it also takes classes that are
 * not serializable, within the same graph. One thread uses it.
 */
public final class GraphWriter {
  /** What the bytes are for. */
  public enum Purpose {
    /** One record among many. Short strings are written each time they are met. */
    RECORD,
    /** A value by itself, in which strings keep their identity too. */
    WHOLE,
    /** A record of a file, which outlives the program. */
    STORED
  }

  private final Classes classes;
  private final Purpose purpose;
  private final Output out;
  private final List<Layout> described = new ArrayList<>();
  private final IdentityHashMap<Layout, Integer> describedNumbers = new IdentityHashMap<>(4);
  private final Map<Class<?>, Layout> wholeStates = new HashMap<>(0);
  private final IdentityTable handles = new IdentityTable();
  private KnownClasses known = KnownClasses.NONE;
  private SharedObjects.@Nullable Scope shared;
  private @Nullable Predicate<Object> keeps;
  private final List<Object> kept = new ArrayList<>(0);
  private @Nullable HookOutput hooks;
  private int nextHandle;
  private int depth;

  public GraphWriter(Classes classes, Purpose purpose, Output out) {
    this.classes = classes;
    this.purpose = purpose;
    this.out = out;
  }

  /** Forgets the classes that it has described, so that the next graph stands alone. */
  public void restart(KnownClasses newKnown, SharedObjects.@Nullable Scope newShared) {
    known = newKnown;
    shared = newShared;
    forgetClasses(0);
  }

  private void forgetClasses(int from) {
    while (described.size() > from) {
      describedNumbers.remove(described.remove(described.size() - 1));
    }
  }

  /** Passes the objects that meet a test by reference. Returns the list that they go into. */
  public List<Object> keep(Predicate<Object> test) {
    keeps = test;
    return kept;
  }

  /** Returns the classes that it had to describe, and that could be known in advance. */
  public List<Class<?>> describedClasses() {
    return described.isEmpty()
        ? List.of()
        : described.stream()
            .filter(layout -> layout.kind != Layout.Kind.WHOLE_STATE)
            .<Class<?>>map(layout -> layout.model.type())
            .toList();
  }

  /** Returns the number of a class that it has described, or -1. */
  public int layoutNumber(Class<?> type) {
    return describedNumbers.getOrDefault(Layout.of(type), -1);
  }

  public int describedCount() {
    return described.size();
  }

  /** Returns the numbers of the objects in the latest graph. */
  IdentityTable handles() {
    return handles;
  }

  /** Writes a graph. It shares no object with earlier ones, but may name their classes. */
  public void writeGraph(@Nullable Object root) {
    handles.clear();
    nextHandle = 0;
    depth = 0;
    try {
      write(root, Object.class, false);
    } catch (IOException | RuntimeException | StackOverflowError e) {
      Refusal refusal = Failures.find(e, Refusal.class);
      throw new Refusal(
          "A "
              + requireNonNull(root).getClass().getTypeName()
              + (purpose == Purpose.STORED ? " cannot be stored: " : " cannot be serialized: ")
              + Failures.describe(refusal == null ? e : refusal),
          e);
    }
  }

  void write(@Nullable Object value, Class<?> declared, boolean unshared) throws IOException {
    if (value == null) {
      out.writeByte(Tags.NULL);
      return;
    }
    if (value instanceof String text
        && text.length() < (purpose == Purpose.WHOLE ? 1 : SharedObjects.LARGE)) {
      out.writeByte(Tags.LEAF + LeafCodecs.STRING);
      out.writeString(text);
      return;
    }
    ClassModel model = ClassModel.of(value.getClass());
    if (model.leaf() >= 0 && model.isImmutable() && !(value instanceof String)) {
      writeLeaf(value, model);
    } else if (value instanceof Enum<?> constant) {
      out.writeByte(Tags.ENUM);
      writeLayout(Layout.of(constant.getDeclaringClass()));
      out.writeString(constant.name());
    } else if (value instanceof Class<?> type) {
      out.writeByte(Tags.CLASS);
      Layout.writeName(type, out, classes);
    } else if (unshared || !writeReference(value)) {
      int start = out.position();
      if (++depth == DeepStack.DEPTH) {
        DeepStack.call(() -> writeFirst(value, model, declared, unshared));
      } else {
        writeFirst(value, model, declared, unshared);
      }
      depth--;
      if (shared != null && out.position() - start >= SharedObjects.LARGE) {
        shared.sawLarge(value);
      }
    }
  }

  private void writeLeaf(Object value, ClassModel model) {
    out.writeByte(Tags.LEAF + model.leaf());
    LeafCodecs.at(model.leaf()).write(value, out);
  }

  private boolean writeReference(Object value) {
    int handle = handles.get(value);
    if (handle >= 0) {
      out.writeByte(Tags.REFERENCE);
      out.writeSize(handle);
      return true;
    }
    if (keeps != null && keeps.test(value)) {
      out.writeByte(Tags.KEPT);
      out.writeSize(kept.size());
      kept.add(value);
      return true;
    }
    return shared != null && shared.writeReference(value, out);
  }

  /** Writes an object that has not been met. Returns it, for the sake of {@link DeepStack}. */
  private Object writeFirst(Object value, ClassModel model, Class<?> declared, boolean unshared)
      throws IOException {
    Container container = model.container();
    int header = container == null ? Container.UNFIT : container.header(value);
    Object written = header == Container.UNFIT ? replacement(value, model) : value;
    if (written == null || written == value) {
      if (written == null) {
        out.writeByte(Tags.NULL);
        return value;
      }
      number(value, unshared);
      if (container != null && header != Container.UNFIT) {
        writeContainer(value, container, header);
      } else {
        writeContents(value, model);
      }
      return value;
    }
    ClassModel replaced = ClassModel.of(written.getClass());
    List<FieldModel> state =
        declared.isInstance(written) || replaced.hasReadResolve() ? null : model.wholeState();
    if (state != null) {
      // The replacement would never fit its field, so the object is copied as it stands.
      number(value, unshared);
      writeObject(
          value,
          wholeStates.computeIfAbsent(model.type(), type -> Layout.wholeState(model, state)));
    } else if (replaced.leaf() >= 0 || written instanceof Enum<?> || written instanceof Class<?>) {
      write(written, Object.class, unshared);
    } else if (!writeReference(written)) {
      if (!unshared) {
        handles.add(value, nextHandle);
      }
      number(written, unshared);
      writeContents(written, replaced);
    }
    return value;
  }

  private void number(Object value, boolean unshared) {
    if (!unshared) {
      handles.add(value, nextHandle);
    }
    nextHandle++;
  }

  private static @Nullable Object replacement(Object value, ClassModel first) {
    Object current = value;
    for (ClassModel model = first; model.hasWriteReplace(); ) {
      current = model.writeReplace(current);
      if (current == null || current.getClass() == model.type()) {
        break;
      }
      model = ClassModel.of(current.getClass());
    }
    return current;
  }

  private void writeContents(Object value, ClassModel model) throws IOException {
    Substitute substitute =
        model.substitute() == Substitute.PROXY && PlainLambda.is(value)
            ? Substitute.PLAIN_LAMBDA
            : model.substitute();
    if (value instanceof String text) {
      out.writeByte(Tags.NUMBERED_STRING);
      out.writeString(text);
    } else if (model.leaf() >= 0) {
      writeLeaf(value, model);
    } else if (value instanceof Object[] array) {
      out.writeByte(Tags.ARRAY);
      writeLayout(Layout.of(model.type()));
      writeAll(array, model.type().getComponentType());
    } else if (substitute != null
        && !(substitute == Substitute.PLAIN_LAMBDA && purpose == Purpose.STORED)) {
      out.writeByte(Tags.SUBSTITUTE);
      out.writeByte(substitute.ordinal());
      writeAll(substitute.parts(value), Object.class);
    } else if (model.form() != ClassModel.Form.OPAQUE) {
      writeObject(value, Layout.of(model.type()));
    } else {
      throw new Uncopyable(model.type());
    }
  }

  private void writeAll(@Nullable Object[] elements, Class<?> declared) throws IOException {
    out.writeSize(elements.length);
    for (Object element : elements) {
      write(element, declared, false);
    }
  }

  private void writeContainer(Object value, Container container, int header) throws IOException {
    out.writeByte(Tags.CONTAINER);
    out.writeByte(container.ordinal());
    out.writeByte(header);
    if (value instanceof Map<?, ?> map) {
      out.writeSize(map.size());
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        write(entry.getKey(), Object.class, false);
        write(entry.getValue(), Object.class, false);
      }
    } else {
      out.writeSize(((Collection<?>) value).size());
      for (Object element : (Collection<?>) value) {
        write(element, Object.class, false);
      }
    }
  }

  private void writeLayout(Layout layout) {
    Integer number = known.numberOf(layout);
    if (number == null) {
      number = describedNumbers.get(layout);
    }
    if (number != null) {
      out.writeSize(number);
      return;
    }
    int next = known.size() + described.size();
    describedNumbers.put(layout, next);
    described.add(layout);
    out.writeSize(next);
    layout.write(out, classes);
  }

  private void writeObject(Object value, Layout layout) throws IOException {
    out.writeByte(Tags.OBJECT);
    writeLayout(layout);
    if (layout.kind == Layout.Kind.EXTERNALIZABLE) {
      hooks().run(value, null);
    }
    for (Layout.Level level : layout.levels) {
      if (level.framed()) {
        hooks().run(value, level);
      } else {
        writeFields(value, level);
      }
    }
  }

  private HookOutput hooks() throws IOException {
    if (hooks == null) {
      hooks = new HookOutput(this, out);
    }
    return hooks;
  }

  void writeFields(Object owner, Layout.Level level) throws IOException {
    for (FieldModel target : level.targets()) {
      FieldModel field = requireNonNull(target);
      if (field.code() != Primitives.REFERENCE) {
        out.writePrimitive(field.code(), field.getBits(owner));
        continue;
      }
      int position = out.position();
      int objects = handles.size();
      int handle = nextHandle;
      int layouts = described.size();
      int outerDepth = depth;
      try {
        write(field.get(owner), field.type(), false);
      } catch (Uncopyable e) {
        if (!requireNonNull(level.local()).optional()) {
          throw e.in(field);
        }
        // Java serialization would not have looked at this field at all.
        out.rewind(position);
        handles.truncate(objects);
        nextHandle = handle;
        forgetClasses(layouts);
        depth = outerDepth;
        out.writeByte(Tags.UNSET);
      }
    }
  }

  /** A graph holds an object whose state the JDK keeps to itself. */
  private static final class Uncopyable extends Refusal {
    private static final long serialVersionUID = 1;

    private final Class<?> type;
    private @Nullable String field;

    Uncopyable(Class<?> type) {
      super("");
      this.type = type;
    }

    /** Names the innermost field of the program's own. */
    Uncopyable in(FieldModel holder) {
      if (field == null && Fields.areOpen(holder.owner())) {
        field = holder.toString();
      }
      return this;
    }

    @Override
    public String getMessage() {
      return (field == null ? "it" : "the field " + field)
          + " holds a "
          + type.getName()
          + ", which cannot be copied. Keep such objects out of records, or in transient fields.";
    }
  }
}
