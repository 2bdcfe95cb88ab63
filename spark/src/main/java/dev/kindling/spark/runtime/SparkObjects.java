package dev.kindling.spark.runtime;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.lang.reflect.Array;
import java.util.List;
import java.util.stream.IntStream;

/** Reads a value of Spark's object files: an array of records, as Java serialization wrote it. */
public final class SparkObjects extends ObjectInputStream {
  private SparkObjects(byte[] batch) throws IOException {
    super(new ByteArrayInputStream(batch));
    enableResolveObject(true);
  }

  public static <T> List<T> records(byte[] batch) {
    try (SparkObjects in = new SparkObjects(batch)) {
      Object array = in.readObject();
      return Casts.to(
          IntStream.range(0, Array.getLength(array)).mapToObj(i -> Array.get(array, i)).toList());
    } catch (IOException | ClassNotFoundException e) {
      throw new Refusal("A record that Spark saved does not fit this program's classes: " + e, e);
    }
  }

  /** Spark's Optional and Kindling's have the same single field. */
  @Override
  protected ObjectStreamClass readClassDescriptor() throws IOException, ClassNotFoundException {
    ObjectStreamClass stored = super.readClassDescriptor();
    return stored.getName().equals("org.apache.spark.api.java.Optional")
        ? ObjectStreamClass.lookup(Optional.class)
        : stored;
  }

  /** Scala's tuples are read as they are and then replaced, so their arrays must hold ours. */
  @Override
  protected Class<?> resolveClass(ObjectStreamClass stored) throws ClassNotFoundException {
    String name =
        stored.getName().replaceFirst("\\[Lscala\\.(Tuple[234];)", "[Ldev.kindling.core.$1");
    return Class.forName(name, false, Thread.currentThread().getContextClassLoader());
  }

  @Override
  protected Object resolveObject(Object object) {
    if (object instanceof scala.Tuple2<?, ?> two) {
      return new Tuple2<>(two._1(), two._2());
    }
    if (object instanceof scala.Tuple3<?, ?, ?> three) {
      return new Tuple3<>(three._1(), three._2(), three._3());
    }
    if (object instanceof scala.Tuple4<?, ?, ?, ?> four) {
      return new Tuple4<>(four._1(), four._2(), four._3(), four._4());
    }
    return object;
  }
}
