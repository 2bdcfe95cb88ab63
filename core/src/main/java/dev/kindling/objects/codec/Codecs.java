package dev.kindling.objects.codec;

import static java.util.Objects.requireNonNull;

import dev.kindling.fuse.Specializer;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.Container;
import dev.kindling.objects.model.Surrogate;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Builds the codec for each shape once per driver. Any thread may use it. */
public final class Codecs {
  private static final int MOST_FORMATS = 4096;
  private static final Specializer.Template<Codec> PAIR = template(PairCodec.class);
  private static final Specializer.Template<Codec> COLLECTION = template(CollectionCodec.class);
  private static final Specializer.Template<Codec> MAP = template(MapCodec.class);
  private static final Specializer.Template<Codec> ARRAY = template(ArrayCodec.class);
  private static final Specializer.Template<Codec> SURROGATE = template(SurrogateCodec.class);
  private static final Specializer.Template<Codec> TRACKING = template(TrackingCodec.class);
  private static final Specializer.Template<Codec> SCOPE = template(ScopeCodec.class);

  private final Serialization serialization;
  private final Specializer specializer;
  private final Map<Shape, Format> byShape = new ConcurrentHashMap<>();
  private final Map<ByteBuffer, Format> byDescriptor = new ConcurrentHashMap<>();
  private final Map<List<Object>, Codec> parts = new HashMap<>();
  private final Map<Shape, TaggedCodecs.Built> tagged = new HashMap<>();

  public Codecs(Serialization serialization, Specializer specializer) {
    this.serialization = serialization;
    this.specializer = specializer;
  }

  private static Specializer.Template<Codec> template(Class<?> type) {
    return new Specializer.Template<>(MethodHandles.lookup(), type);
  }

  public Serialization serialization() {
    return serialization;
  }

  public Format of(Shape shape) {
    Format format = byShape.get(shape);
    return format != null ? format : define(shape);
  }

  /** Under a lock, so that two tasks get the same classes, and the JIT compiles them once. */
  private synchronized Format define(Shape shape) {
    if (byShape.size() > MOST_FORMATS) {
      byShape.clear();
      byDescriptor.clear();
      parts.clear();
    }
    return byShape.computeIfAbsent(
        shape,
        absent -> {
          Output descriptor = new Output(32);
          shape.write(descriptor);
          Set<Class<?>> aliasable = shape.aliasable();
          Codec codec = part(shape, aliasable);
          return new Format(
              shape,
              aliasable.isEmpty() ? codec : specializer.create(SCOPE, codec),
              descriptor.toArray());
        });
  }

  synchronized TaggedCodecs.Built tagged(Shape shape) {
    if (tagged.size() > MOST_FORMATS) {
      tagged.clear();
    }
    return tagged.computeIfAbsent(shape, absent -> TaggedCodecs.build(shape, this, specializer));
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

  private Codec part(Shape shape, Set<Class<?>> aliasable) {
    List<Object> key = List.of(shape, aliasable);
    Codec codec = parts.get(key);
    if (codec == null) {
      codec = build(shape, aliasable);
      if (shape.kind() != Shape.Kind.CHOICE
          && shape.kind() != Shape.Kind.NULL
          && aliasable.contains(shape.type())
          && !shape.isImmutable()) {
        codec = specializer.create(TRACKING, codec);
      }
      parts.put(key, codec);
    }
    return codec;
  }

  private Codec build(Shape shape, Set<Class<?>> aliasable) {
    serialization.classes().remember(shape.type());
    if (shape.kind() == Shape.Kind.GRAPH) {
      return new GraphCodec(shape, serialization);
    }
    List<Codec> inner = new ArrayList<>();
    for (Shape part : shape.parts()) {
      inner.add(part(part, aliasable));
    }
    return assemble(shape, inner);
  }

  /** Makes a shape's codec from those of its parts. */
  Codec assemble(Shape shape, List<Codec> inner) {
    Class<?> type = shape.type();
    return switch (shape.kind()) {
      case LEAF -> LeafCodecs.at(LeafCodecs.numberOf(type));
      case ENUM -> new LeafCodecs.Enums(type);
      case PAIR -> specializer.create(PAIR, inner.get(0), inner.get(1));
      case FIELDS -> FieldsCodecGenerator.generate(ClassModel.of(type), inner, false);
      case SURROGATE ->
          specializer.create(SURROGATE, requireNonNull(Surrogate.of(type)), inner.get(0));
      case CONTAINER -> container(type, inner);
      case ARRAY -> specializer.create(ARRAY, type, inner.get(0));
      case CHOICE -> new ChoiceCodec(shape.parts(), inner);
      default -> new LeafCodecs.Nulls();
    };
  }

  private Codec container(Class<?> type, List<Codec> inner) {
    Container container = requireNonNull(ClassModel.of(type).container());
    Specializer.Fixed kind = new Specializer.Fixed(container.ordinal());
    return container.isMap()
        ? specializer.create(MAP, kind, type, inner.get(0), inner.get(1))
        : specializer.create(COLLECTION, kind, type, inner.get(0));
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

  /** Encodes one record, in whose copy every object that was one is one again, strings too. */
  public List<byte[]> encodeWhole(@Nullable Object value) {
    Output out = new Output(1 << 10);
    RecordWriter.writeHead(out, 0, of(Shape.GRAPH));
    GraphCodec.writeWhole(value, out, serialization);
    return List.of(out.toArray());
  }

  /** Returns a source of copies of a page's first record, or of one copy if it cannot change. */
  public <T extends @Nullable Object> Supplier<T> copies(byte[] page) {
    PageCursor cursor = new PageCursor(this);
    cursor.open(page);
    if (cursor.shape().isImmutable()) {
      T value = Casts.to(cursor.next());
      return () -> value;
    }
    Codec codec = cursor.codec();
    Input in = cursor.input();
    int start = in.position();
    return () -> {
      in.moveTo(page, start);
      return Casts.to(codec.read(in));
    };
  }

  /** Returns a deep copy of a value. */
  public <T extends @Nullable Object> T copy(T value) {
    return Snapshot.of(value, this).copies(this).get();
  }
}
