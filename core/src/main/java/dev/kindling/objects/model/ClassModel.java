package dev.kindling.objects.model;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.objects.keys.KeyRule;
import dev.kindling.objects.serial.SharedValue;
import dev.kindling.util.Failures;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.io.Externalizable;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one description of a class, made once. Comparing, copying, weighing and storing all go by it.
 *
 * <p>A serializable class is described as Java serialization sees it. Any other is described by its
 * fields that are not transient, unless the JDK keeps state in it that cannot be known.
 */
public final class ClassModel {
  /** How an instance is taken apart, once any {@code writeReplace} has had its say. */
  public enum Form {
    /** One of {@link ValueTypes#LEAVES}. */
    LEAF,
    ENUM,
    CLASS,
    /** An array of objects. */
    ARRAY,
    /** By its components, which go back through its canonical constructor. */
    RECORD,
    /** By its {@link #levels}. */
    OBJECT,
    EXTERNALIZABLE,
    /** Only by a {@link #substitute}, if it has one. */
    OPAQUE
  }

  private static final ClassValue<ClassModel> MODELS =
      new ClassValue<>() {
        @Override
        protected ClassModel computeValue(Class<?> type) {
          return new ClassModel(type);
        }
      };

  /** The JDK's classes that are not serializable, and yet are nothing but their fields. */
  private static final Set<Class<?>> PLAIN_JDK =
      Set.of(
          java.util.Optional.class,
          OptionalInt.class,
          OptionalLong.class,
          OptionalDouble.class,
          IntSummaryStatistics.class,
          LongSummaryStatistics.class,
          DoubleSummaryStatistics.class);

  private static final int MOST_FLAT_FIELDS = 120;

  private final Class<?> type;
  private final Form form;
  private final int leaf;
  private final boolean immutable;
  private final @Nullable Container container;
  private final @Nullable Substitute substitute;
  private final @Nullable MethodHandle writeReplace;
  private final @Nullable MethodHandle readResolve;
  private final List<FieldModel> everyField = new ArrayList<>();
  private final List<ClassLevel> levels = new ArrayList<>();
  private final List<FieldModel> fields = new ArrayList<>();
  private final @Nullable Constructor<?> constructor;
  private final FieldModel[] references;
  private final int shallowSize;
  private final boolean hooks;
  private final boolean open;
  private @Nullable KeyRule keyRule;

  public static ClassModel of(Class<?> type) {
    return MODELS.get(type);
  }

  private ClassModel(Class<?> type) {
    this.type = type;
    leaf = ValueTypes.LEAVES.indexOf(type);
    immutable = ValueTypes.isImmutable(type) || Enum.class.isAssignableFrom(type);
    boolean atom =
        leaf >= 0 || type.isArray() || type == Class.class || Enum.class.isAssignableFrom(type);
    boolean serializable = !atom && Serializable.class.isAssignableFrom(type);
    container = atom ? null : Container.of(type);
    substitute = atom ? null : Substitute.of(type);
    writeReplace = serializable ? replacer("writeReplaceForSerialization") : null;
    readResolve = serializable ? replacer("readResolveForSerialization") : null;
    open = atom || describeLevels(serializable);
    hooks = levels.stream().anyMatch(ClassLevel::hasHooks);
    form = chooseForm(serializable);
    constructor = chooseConstructor(serializable);
    if (serializable && constructor != null && (hooks || readResolve != null)) {
      // Such a class may well restore its parents' state by itself.
      levels.removeIf(ClassLevel::optional);
    }
    levels.forEach(level -> fields.addAll(level.fields()));
    references =
        everyField.stream()
            .filter(field -> field.code() == Primitives.REFERENCE)
            .toArray(FieldModel[]::new);
    int size = 12;
    for (FieldModel field : everyField) {
      size += Primitives.width(field.code());
    }
    shallowSize = (size + 7) & -8;
  }

  private @Nullable MethodHandle replacer(String question) {
    return JvmAccess.serialization(question, type) instanceof MethodHandle method
        ? method.asType(MethodType.genericMethodType(1))
        : null;
  }

  static boolean isJdks(Class<?> type) {
    String module = String.valueOf(type.getModule().getName());
    return module.startsWith("java.") || module.startsWith("jdk.");
  }

  /** Returns whether no superclass is the JDK's and has state that is not transient. */
  private boolean describeLevels(boolean serializable) {
    boolean known = true;
    for (Class<?> owner = type;
        owner != null && owner != Object.class;
        owner = owner.getSuperclass()) {
      List<FieldModel> declared = declaredBy(owner);
      everyField.addAll(0, declared);
      ClassLevel level =
          Serializable.class.isAssignableFrom(owner) && !owner.isRecord()
              ? ClassLevel.serial(owner, declared)
              : ClassLevel.plain(owner, declared, serializable && !owner.isRecord());
      boolean empty = level.fields().isEmpty() && !level.hasHooks();
      boolean closed = isJdks(owner) && !PLAIN_JDK.contains(owner);
      known &= !closed || (empty && (declared.isEmpty() || owner.getName().contains(".Abstract")));
      if (!empty && !(closed && level.optional())) {
        levels.add(0, level);
      }
    }
    return known;
  }

  private static List<FieldModel> declaredBy(Class<?> owner) {
    List<FieldModel> declared = new ArrayList<>();
    for (Field field : owner.getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())) {
        declared.add(new FieldModel(field));
      }
    }
    if (owner.isRecord()) {
      List<String> order =
          Arrays.stream(owner.getRecordComponents()).map(c -> c.getName()).toList();
      declared.sort(Comparator.comparingInt(field -> order.indexOf(field.name())));
    } else {
      declared.sort(
          Comparator.<FieldModel, Boolean>comparing(field -> !field.type().isPrimitive())
              .thenComparing(FieldModel::name));
    }
    return declared;
  }

  private Form chooseForm(boolean serializable) {
    if (leaf >= 0) {
      return Form.LEAF;
    }
    if (Enum.class.isAssignableFrom(type)) {
      return Form.ENUM;
    }
    if (type.isArray()) {
      return Form.ARRAY;
    }
    if (type == Class.class) {
      return Form.CLASS;
    }
    if (type.isRecord()) {
      return Fields.areOpen(type) ? Form.RECORD : Form.OPAQUE;
    }
    if (type.isHidden() || Proxy.isProxyClass(type) || !(serializable || open)) {
      return Form.OPAQUE;
    }
    return Externalizable.class.isAssignableFrom(type) ? Form.EXTERNALIZABLE : Form.OBJECT;
  }

  /** Returns what Java serialization would run to make an instance, if that does anything. */
  private @Nullable Constructor<?> chooseConstructor(boolean serializable) {
    if (form == Form.RECORD) {
      return Fields.constructor(type);
    }
    if (form == Form.EXTERNALIZABLE) {
      return (Constructor<?>) JvmAccess.serialization("newConstructorForExternalization", type);
    }
    Class<?> parent = type;
    while (serializable && parent != null && Serializable.class.isAssignableFrom(parent)) {
      parent = parent.getSuperclass();
    }
    return serializable && form == Form.OBJECT && parent != null && parent != Object.class
        ? (Constructor<?>) JvmAccess.serialization("newConstructorForSerialization", type)
        : null;
  }

  public Class<?> type() {
    return type;
  }

  public Form form() {
    return form;
  }

  /** Returns its position in {@link ValueTypes#LEAVES}, or -1. */
  public int leaf() {
    return leaf;
  }

  public @Nullable Container container() {
    return container;
  }

  public @Nullable Substitute substitute() {
    return substitute;
  }

  /** Returns the classes that add to a copy, superclasses first. */
  public List<ClassLevel> levels() {
    return levels;
  }

  /** Returns the fields of all {@link #levels}. */
  public List<FieldModel> fields() {
    return fields;
  }

  /** Returns every field, transient ones too, or null if the JDK's classes have state in it. */
  public @Nullable List<FieldModel> wholeState() {
    return open && form == Form.OBJECT
        ? everyField.stream().filter(field -> !isJdks(field.owner())).toList()
        : null;
  }

  /** Returns every field that can keep another object alive. The caller must not change it. */
  public FieldModel[] references() {
    return references;
  }

  public int shallowSize() {
    return shallowSize;
  }

  /** Returns whether neither an instance nor anything that it holds can change. */
  public boolean isImmutable() {
    return immutable;
  }

  /** Returns whether an instance has no identity and cannot change, though its parts might. */
  public boolean isValueHolder() {
    return form == Form.RECORD
        || type == Tuple2.class
        || type == Tuple3.class
        || type == Tuple4.class
        || type == Optional.class
        || (substitute != null && form == Form.OBJECT)
        || (container != null && !container.isMutable());
  }

  /** Returns whether the class has any say in how it is serialized. */
  public boolean hasCustomSerialization() {
    return hooks || writeReplace != null || readResolve != null || form == Form.EXTERNALIZABLE;
  }

  /** Returns whether it may serialize state that is in none of its {@link #fields}. */
  public boolean hidesState() {
    return hasCustomSerialization() && hasTransientFields();
  }

  public boolean hasTransientFields() {
    return everyField.stream().anyMatch(FieldModel::isTransient);
  }

  /** Returns whether copying its {@link #fields} one by one is all that a copy takes. */
  public boolean isFlat() {
    return (form == Form.RECORD || form == Form.OBJECT)
        && !hasCustomSerialization()
        && type != SharedValue.class
        && fields.size() <= MOST_FLAT_FIELDS
        && fields.stream().allMatch(field -> field.field() != null);
  }

  /** Returns the canonical constructor, or the one that Java serialization runs, or null. */
  public @Nullable Constructor<?> constructor() {
    return constructor;
  }

  /** Makes an instance for fields to be put into. None of its own constructors runs. */
  public Object allocate() {
    if (form == Form.EXTERNALIZABLE && constructor == null) {
      throw new Refusal(
          type.getName() + " is Externalizable, and needs a public constructor without arguments.");
    }
    return constructor == null ? JvmAccess.allocate(type) : Fields.construct(constructor);
  }

  public boolean hasWriteReplace() {
    return writeReplace != null;
  }

  public boolean hasReadResolve() {
    return readResolve != null;
  }

  public @Nullable Object writeReplace(Object instance) {
    return call(writeReplace, instance);
  }

  public @Nullable Object readResolve(Object instance) {
    return call(readResolve, instance);
  }

  private static @Nullable Object call(@Nullable MethodHandle method, Object instance) {
    try {
      return method == null ? instance : (Object) method.invokeExact(instance);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  /** Returns how its instances compare as keys. Threads that race here make equal rules. */
  public KeyRule keyRule() {
    KeyRule rule = keyRule;
    if (rule == null) {
      rule = KeyRule.choose(this);
      keyRule = rule;
    }
    return rule;
  }

  /** Returns a hash of its fields' names and types, which tells versions of a class apart. */
  public int layoutHash() {
    int hash = 0;
    for (FieldModel field : fields) {
      hash = 31 * (31 * hash + field.name().hashCode()) + field.type().getName().hashCode();
    }
    return hash;
  }
}
