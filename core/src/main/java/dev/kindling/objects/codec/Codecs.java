package dev.kindling.objects.codec;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Builds the codec for each shape once per driver. Any thread may use it. */
public final class Codecs {
  private static final int MOST_FORMATS = 4096;
  private static final Specializer.Template<Codec> PAIR =
      new Specializer.Template<>(MethodHandles.lookup(), PairCodec.class);
  private static final Specializer.Template<Codec> LIST =
      new Specializer.Template<>(MethodHandles.lookup(), ListCodec.class);

  private final Serialization serialization;
  private final Specializer specializer;
  private final Map<Shape, Format> byShape = new ConcurrentHashMap<>();
  private final Map<ByteBuffer, Format> byDescriptor = new ConcurrentHashMap<>();

  public Codecs(Serialization serialization, Specializer specializer) {
    this.serialization = serialization;
    this.specializer = specializer;
  }

  public Serialization serialization() {
    return serialization;
  }

  public Format of(Shape shape) {
    Format format = byShape.get(shape);
    if (format == null) {
      if (byShape.size() > MOST_FORMATS) {
        byShape.clear();
        byDescriptor.clear();
      }
      Output descriptor = new Output(32);
      shape.write(descriptor);
      format = new Format(shape, build(shape), descriptor.toArray());
      byShape.put(shape, format);
    }
    return format;
  }

  Format described(byte[] descriptor) {
    ByteBuffer key = ByteBuffer.wrap(descriptor);
    Format format = byDescriptor.get(key);
    if (format == null) {
      format = of(Shape.read(new Input(descriptor), serialization.classes()));
      byDescriptor.put(key, format);
    }
    return format;
  }

  private Codec build(Shape shape) {
    serialization.classes().remember(shape.type());
    List<Codec> parts = shape.parts().stream().map(part -> of(part).codec()).toList();
    return switch (shape.kind()) {
      case NULL -> new LeafCodecs.Nulls();
      case LEAF -> LeafCodecs.of(shape.type());
      case ENUM -> new LeafCodecs.Enums(shape.type());
      case PAIR -> specializer.create(PAIR, parts.get(0), parts.get(1));
      case FIELDS -> new FieldsCodec(shape.type(), parts);
      case LIST -> specializer.create(LIST, parts.get(0));
      case ARRAY -> new ArrayCodec(shape.type(), parts.get(0));
      case CHOICE -> new ChoiceCodec(shape.parts(), parts);
      case OPAQUE -> new KryoCodec(shape.type(), serialization);
      case ANY -> new KryoCodec(null, serialization);
    };
  }

  /** Encodes the records, all of them, into pages. */
  public List<byte[]> encode(Iterator<?> records) {
    List<byte[]> pages = new ArrayList<>(1);
    RecordWriter writer =
        new RecordWriter(this, (section, page) -> pages.add(page), 1, RecordWriter.PAGE_SIZE);
    records.forEachRemaining(record -> writer.write(0, record));
    writer.flush();
    return pages;
  }

  /** Returns a source of deep copies of the value, or of the value itself if it cannot change. */
  public <T extends @Nullable Object> Supplier<T> copier(T value) {
    Shape shape = Shape.of(value);
    if (isImmutable(shape)) {
      return () -> value;
    }
    Codec codec = of(shape).codec();
    Output out = new Output(64);
    codec.write(value, out);
    byte[] bytes = out.toArray();
    return () -> Casts.to(codec.read(new Input(bytes)));
  }

  private static boolean isImmutable(Shape shape) {
    return switch (shape.kind()) {
      case NULL, ENUM -> true;
      case LEAF -> !shape.type().isArray();
      case PAIR, FIELDS ->
          (shape.type().isRecord() || shape.type() == Tuple2.class)
              && shape.parts().stream().allMatch(Codecs::isImmutable);
      default -> false;
    };
  }
}
