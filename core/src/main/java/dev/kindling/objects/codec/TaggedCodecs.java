package dev.kindling.objects.codec;

import static java.util.Objects.requireNonNull;

import dev.kindling.fuse.Specializer;
import dev.kindling.objects.graph.GraphReader;
import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.objects.graph.Tags;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Builds the codec that has the bytes of a {@link GraphWriter} for the values of one shape. Stored
 * files get the speed of generated code that way, and their format knows nothing of shapes.
 */
final class TaggedCodecs {
  private static final Specializer.Template<Codec> TAGGED =
      new Specializer.Template<>(MethodHandles.lookup(), TaggedCodec.class);

  /** A codec, and the classes whose layouts' numbers it looks up, by slot. */
  record Built(Codec codec, List<Class<?>> slots) {}

  /** What a codec throws for bytes that are not of its shape. */
  @SuppressWarnings("StaticAssignmentOfThrowable") // It has no stack trace.
  static final class OtherShape extends RuntimeException {
    static final OtherShape INSTANCE = new OtherShape();
    private static final long serialVersionUID = 1;

    private OtherShape() {
      super(null, null, false, false);
    }
  }

  /**
   * The start of a value: a tag, and then a container's position or a layout's number, if either is
   * not -1.
   */
  record Head(int tag, int container, int slot) {
    /** Returns false if the block has not described the class yet. */
    boolean write(Output out) {
      out.writeByte(tag);
      int number = slot < 0 ? container : out.state().layouts[slot];
      if (number >= 0) {
        out.writeSize(number);
      }
      return number >= 0 || slot < 0;
    }

    boolean read(Input in) {
      return in.readByte() == tag
          && (slot < 0
              ? container < 0 || in.readSize() == container
              : in.readSize() == in.layouts[slot]);
    }
  }

  private final Codecs codecs;
  private final Specializer specializer;
  private final Set<Class<?>> aliasable;
  private final List<Class<?>> slots = new ArrayList<>();

  private TaggedCodecs(Codecs codecs, Specializer specializer, Shape shape) {
    this.codecs = codecs;
    this.specializer = specializer;
    this.aliasable = shape.aliasable();
  }

  /** Returns whether a graph has the values of this shape part by part, as a codec would. */
  static boolean suits(Shape shape) {
    return shape.kind() != Shape.Kind.GRAPH
        && shape.kind() != Shape.Kind.SURROGATE
        && (shape.kind() != Shape.Kind.FIELDS || ClassModel.of(shape.type()).substitute() == null)
        && shape.parts().stream().allMatch(TaggedCodecs::suits);
  }

  static Built build(Shape shape, Codecs codecs, Specializer specializer) {
    TaggedCodecs builder = new TaggedCodecs(codecs, specializer, shape);
    return new Built(builder.codec(shape), builder.slots);
  }

  private Codec codec(Shape shape) {
    List<Codec> inner = shape.parts().stream().map(this::codec).toList();
    if (shape.kind() == Shape.Kind.CHOICE) {
      return new Choice(shape.parts(), shape.parts().stream().map(this::head).toList(), inner);
    }
    Codec bare =
        switch (shape.kind()) {
          case ENUM -> new Names(shape.type());
          case FIELDS -> FieldsCodecGenerator.generate(ClassModel.of(shape.type()), inner, true);
          default -> codecs.assemble(shape, inner);
        };
    boolean tracked = aliasable.contains(shape.type()) && !shape.isImmutable();
    return specializer.create(TAGGED, head(shape), tracked, bare);
  }

  private Head head(Shape shape) {
    ClassModel model = ClassModel.of(shape.type());
    return switch (shape.kind()) {
      case NULL -> new Head(Tags.NULL, -1, -1);
      case LEAF -> new Head(Tags.LEAF + model.leaf(), -1, -1);
      case CONTAINER -> new Head(Tags.CONTAINER, requireNonNull(model.container()).ordinal(), -1);
      case ENUM -> new Head(Tags.ENUM, -1, slot(shape.type()));
      case ARRAY -> new Head(Tags.ARRAY, -1, slot(shape.type()));
      default -> new Head(Tags.OBJECT, -1, slot(shape.type()));
    };
  }

  private int slot(Class<?> type) {
    if (!slots.contains(type)) {
      slots.add(type);
    }
    return slots.indexOf(type);
  }

  /** One of a few shapes, which their heads tell apart. */
  private static final class Choice extends Codec {
    private final Shape[] shapes;
    private final Head[] heads;
    private final Codec[] codecs;

    Choice(List<Shape> shapes, List<Head> heads, List<Codec> codecs) {
      this.shapes = shapes.toArray(Shape[]::new);
      this.heads = heads.toArray(Head[]::new);
      this.codecs = codecs.toArray(Codec[]::new);
    }

    @Override
    public boolean write(@Nullable Object value, Output out) {
      Class<?> type = value == null ? null : Shape.typeOf(value);
      for (int i = 0; i < shapes.length; i++) {
        if (shapes[i].kind() == Shape.Kind.NULL ? type == null : shapes[i].type() == type) {
          return codecs[i].write(value, out);
        }
      }
      return false;
    }

    @Override
    public @Nullable Object read(Input in) {
      int start = in.position();
      for (int i = 0; i < heads.length; i++) {
        boolean found = heads[i].read(in);
        in.rewind(start);
        if (found) {
          return codecs[i].read(in);
        }
      }
      throw OtherShape.INSTANCE;
    }
  }

  /** An enum's constants by name, which outlives their order. */
  private static final class Names extends Codec {
    private final Class<?> type;

    Names(Class<?> type) {
      this.type = type;
    }

    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Enum<?> constant) || constant.getDeclaringClass() != type) {
        return false;
      }
      out.writeString(constant.name());
      return true;
    }

    @Override
    public Object read(Input in) {
      return GraphReader.constant(Casts.to(type), in.readString());
    }
  }
}
