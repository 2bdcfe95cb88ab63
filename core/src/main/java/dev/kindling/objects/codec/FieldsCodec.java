package dev.kindling.objects.codec;

import dev.kindling.util.Failures;
import dev.kindling.util.Fields;
import dev.kindling.util.Handles;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objenesis.instantiator.ObjectInstantiator;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * Writes a record or a plain class field by field. Each direction is one composed method handle,
 * which the JIT compiles, with the fields' codecs inlined, as if it had been written for the class.
 */
final class FieldsCodec extends Codec {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();

  private final Class<?> type;
  private final MethodHandle writer;
  private final MethodHandle reader;

  /** The codecs are those of the fields that are not primitive, in order. */
  FieldsCodec(Class<?> type, List<Codec> codecs) {
    this.type = type;
    try {
      Iterator<Codec> remaining = codecs.iterator();
      List<MethodHandle> writers = new ArrayList<>();
      List<MethodHandle> readers = new ArrayList<>();
      for (Field field : Fields.of(type)) {
        Class<?> held = field.getType();
        Codec codec =
            held.isPrimitive()
                ? LeafCodecs.of(MethodType.methodType(held).wrap().returnType())
                : remaining.next();
        writers.add(
            MethodHandles.filterArguments(
                writerOf(held, codec),
                0,
                Handles.getter(field, isDirect(held) ? held : Object.class)));
        readers.add(readerOf(held, codec));
      }
      writer = Handles.all(writers, Object.class, Output.class);
      reader = type.isRecord() ? construct(type, readers) : fill(type, readers);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** The three common primitives are never boxed. */
  private static boolean isDirect(Class<?> held) {
    return held == long.class || held == int.class || held == double.class;
  }

  private static String suffix(Class<?> held) {
    return held == long.class ? "CompactLong" : held == int.class ? "Int" : "Double";
  }

  private static MethodHandle writerOf(Class<?> held, Codec codec)
      throws ReflectiveOperationException {
    if (!isDirect(held)) {
      return LOOKUP
          .findVirtual(
              Codec.class,
              "write",
              MethodType.methodType(boolean.class, Object.class, Output.class))
          .bindTo(codec);
    }
    MethodHandle write =
        LOOKUP.findVirtual(
            Output.class, "write" + suffix(held), MethodType.methodType(void.class, held));
    MethodHandle succeeding =
        MethodHandles.filterReturnValue(write, MethodHandles.constant(boolean.class, true));
    return MethodHandles.permuteArguments(
        succeeding, MethodType.methodType(boolean.class, held, Output.class), 1, 0);
  }

  private static MethodHandle readerOf(Class<?> held, Codec codec)
      throws ReflectiveOperationException {
    return isDirect(held)
        ? LOOKUP.findVirtual(Input.class, "read" + suffix(held), MethodType.methodType(held))
        : LOOKUP
            .findVirtual(Codec.class, "read", MethodType.methodType(Object.class, Input.class))
            .bindTo(codec)
            .asType(MethodType.methodType(held, Input.class));
  }

  private static MethodHandle construct(Class<?> record, List<MethodHandle> readers)
      throws ReflectiveOperationException {
    // Filters run from left to right, which is the order the fields were written in.
    MethodHandle reading =
        MethodHandles.filterArguments(
            LOOKUP.unreflectConstructor(Fields.constructor(record)).asFixedArity(),
            0,
            readers.toArray(MethodHandle[]::new));
    return MethodHandles.permuteArguments(
            reading, MethodType.methodType(record, Input.class), new int[readers.size()])
        .asType(MethodType.methodType(Object.class, Input.class));
  }

  /** No constructor runs, as in Java serialization. */
  private static MethodHandle fill(Class<?> plain, List<MethodHandle> readers)
      throws ReflectiveOperationException {
    MethodHandle filling =
        MethodHandles.dropArguments(MethodHandles.identity(Object.class), 1, Input.class);
    for (int i = readers.size() - 1; i >= 0; i--) {
      MethodHandle set =
          MethodHandles.filterArguments(
              LOOKUP.unreflectSetter(Fields.of(plain).get(i)), 1, readers.get(i));
      filling =
          MethodHandles.foldArguments(
              filling, set.asType(MethodType.methodType(void.class, Object.class, Input.class)));
    }
    MethodHandle allocate =
        LOOKUP.findVirtual(
            ObjectInstantiator.class, "newInstance", MethodType.methodType(Object.class));
    return MethodHandles.foldArguments(
        filling, allocate.bindTo(new StdInstantiatorStrategy().newInstantiatorOf(plain)));
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    try {
      return value != null && value.getClass() == type && (boolean) writer.invokeExact(value, out);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  @Override
  public Object read(Input in) {
    try {
      return (Object) reader.invokeExact(in);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }
}
