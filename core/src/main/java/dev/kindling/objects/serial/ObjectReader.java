package dev.kindling.objects.serial;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.model.Substitute;
import dev.kindling.util.Fields;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.util.Set;

/** Reads what an {@link ObjectWriter} wrote. */
final class ObjectReader extends ObjectInputStream {
  private static final Set<String> PRIMITIVES =
      Set.of("boolean", "byte", "char", "short", "int", "long", "float", "double", "void");

  private final Serialization serialization;
  private final Bindings bindings;

  ObjectReader(InputStream in, Serialization serialization, Bindings bindings) throws IOException {
    super(in);
    this.serialization = serialization;
    this.bindings = bindings;
    enableResolveObject(true);
  }

  @Override
  protected Class<?> resolveClass(ObjectStreamClass description)
      throws IOException, ClassNotFoundException {
    String name = description.getName();
    return PRIMITIVES.contains(name)
        ? super.resolveClass(description)
        : serialization.classes().load(name);
  }

  @Override
  protected Class<?> resolveProxyClass(String[] names) throws ClassNotFoundException {
    Class<?>[] interfaces = new Class<?>[names.length];
    for (int i = 0; i < names.length; i++) {
      interfaces[i] = serialization.classes().load(names[i]);
    }
    return Substitute.proxy(
            interfaces, (proxy, method, arguments) -> null, serialization.classes().loader())
        .getClass();
  }

  @Override
  protected Object resolveObject(Object object) {
    if (object instanceof ObjectWriter.RecordStandIn record) {
      return Fields.construct(Fields.constructor(record.type()), record.components());
    }
    if (object instanceof ObjectWriter.DataStandIn data) {
      return requireNonNull(serialization.fromBytes(data.bytes()));
    }
    if (object instanceof PlainLambda.Description lambda) {
      return PlainLambda.rebuild(lambda);
    }
    if (object instanceof ObjectWriter.AccumulatorStandIn accumulator) {
      Accumulators.identify(accumulator.empty(), accumulator.id(), accumulator.name());
      return bindings.accumulator(accumulator.id(), accumulator.empty());
    }
    if (object instanceof SharedValue<?> broadcast) {
      serialization.bind(broadcast);
    }
    return object;
  }
}
