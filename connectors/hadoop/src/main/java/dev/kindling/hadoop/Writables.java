package dev.kindling.hadoop;

import dev.kindling.core.TaskContext;
import dev.kindling.lineage.Task;
import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configurable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.AbstractMapWritable;
import org.apache.hadoop.io.BooleanWritable;
import org.apache.hadoop.io.BytesWritable;
import org.apache.hadoop.io.DataInputBuffer;
import org.apache.hadoop.io.DataOutputBuffer;
import org.apache.hadoop.io.DoubleWritable;
import org.apache.hadoop.io.FloatWritable;
import org.apache.hadoop.io.GenericWritable;
import org.apache.hadoop.io.IntWritable;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.ObjectWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.util.ReflectionUtils;
import org.jspecify.annotations.Nullable;

/**
 * Passes between Writables and the plain values they wrap, and copies what a record reader will use
 * again.
 */
final class Writables {
  private record Wrapping<P, W extends Writable>(
      Class<P> plain,
      Class<W> writable,
      java.util.function.Function<P, W> wrap,
      java.util.function.Function<W, P> unwrap) {
    Object wrapped(Object value) {
      return wrap.apply(plain.cast(value));
    }

    Object unwrapped(Object value) {
      return unwrap.apply(writable.cast(value));
    }
  }

  private static final Map<Class<?>, Wrapping<?, ?>> WRAPPINGS =
      Stream.<Wrapping<?, ?>>of(
              new Wrapping<>(String.class, Text.class, Text::new, Text::toString),
              new Wrapping<>(Integer.class, IntWritable.class, IntWritable::new, IntWritable::get),
              new Wrapping<>(Long.class, LongWritable.class, LongWritable::new, LongWritable::get),
              new Wrapping<>(
                  Float.class, FloatWritable.class, FloatWritable::new, FloatWritable::get),
              new Wrapping<>(
                  Double.class, DoubleWritable.class, DoubleWritable::new, DoubleWritable::get),
              new Wrapping<>(
                  Boolean.class, BooleanWritable.class, BooleanWritable::new, BooleanWritable::get),
              new Wrapping<>(
                  byte[].class, BytesWritable.class, BytesWritable::new, BytesWritable::copyBytes))
          .collect(Collectors.toUnmodifiableMap(Wrapping::plain, wrapping -> wrapping));

  private final Configuration conf;
  private final Task task;
  private final DataOutputBuffer written = new DataOutputBuffer();
  private final DataInputBuffer read = new DataInputBuffer();
  private final Map<Class<?>, Boolean> constructible = new HashMap<>();

  Writables(Configuration conf, TaskContext task) {
    this.conf = conf;
    this.task = (Task) task;
  }

  static Class<?> classFor(Class<?> type) {
    Wrapping<?, ?> wrapping = WRAPPINGS.get(type);
    if (wrapping == null && !Writable.class.isAssignableFrom(type)) {
      throw new IllegalArgumentException(
          "A SequenceFile cannot hold "
              + type.getName()
              + ". Map it to a Writable, or use saveAsObjectFile.");
    }
    return wrapping == null ? type : wrapping.writable();
  }

  static Object wrap(@Nullable Object value) {
    if (value == null) {
      throw new Refusal(
          "A SequenceFile cannot hold a null key or value. Filter it out, or use"
              + " saveAsObjectFile.");
    }
    Wrapping<?, ?> wrapping = WRAPPINGS.get(value.getClass());
    return wrapping == null ? value : wrapping.wrapped(value);
  }

  /**
   * Returns a reader's key or value as an object of the wanted class that nothing else refers to.
   */
  <T> T own(@Nullable Object value, Class<T> wanted) throws IOException {
    if (value == null || wanted.isInstance(value)) {
      return Casts.to(value == null || value instanceof NullWritable ? value : copy(value));
    }
    Wrapping<?, ?> wrapping = WRAPPINGS.get(wanted);
    if (wrapping == null || !wrapping.writable().isInstance(value)) {
      throw new Refusal(
          "The input holds "
              + value.getClass().getName()
              + ", not "
              + wanted.getName()
              + ". Name that class instead.");
    }
    return wanted.cast(wrapping.unwrapped(value));
  }

  private @Nullable Object copy(Object value) throws IOException {
    if (value instanceof Writable writable
        && constructible.computeIfAbsent(
            value.getClass(),
            type ->
                Arrays.stream(type.getDeclaredConstructors())
                    .anyMatch(constructor -> constructor.getParameterCount() == 0))) {
      writable.write(written.reset());
      read.reset(written.getData(), written.getLength());
      // Hadoop's containers would keep the job's settings, which cannot go into a shuffle with
      // them.
      Writable copy =
          ReflectionUtils.newInstance(
              writable.getClass(), value instanceof AbstractMapWritable ? null : conf);
      copy.readFields(read);
      if (copy instanceof ObjectWritable || copy instanceof GenericWritable) {
        ((Configurable) copy).setConf(null);
      }
      return copy;
    }
    return task.codecs().copy(value);
  }
}
