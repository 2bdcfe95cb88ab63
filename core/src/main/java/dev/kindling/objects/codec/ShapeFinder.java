package dev.kindling.objects.codec;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.Container;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.model.Primitives;
import dev.kindling.objects.model.Surrogate;
import dev.kindling.objects.model.ValueTypes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out the {@link Shape} of one value. It looks at each object once. */
final class ShapeFinder {
  private static final int MOST_LEVELS = 10;

  private final List<Class<?>> enclosing = new ArrayList<>();
  private final IdentityHashMap<Object, Shape> found = new IdentityHashMap<>(4);

  Shape of(@Nullable Object value) {
    if (value == null) {
      return Shape.NULL;
    }
    Class<?> type = Shape.typeOf(value);
    Shape shape = ofLeaf(type);
    if (shape.equals(Shape.NOTHING)) {
      shape = found.get(value);
    }
    if (shape == null) {
      if (enclosing.size() == MOST_LEVELS) {
        return Shape.GRAPH;
      }
      // Should a part lead back here, that is what it gets.
      found.put(value, Shape.GRAPH);
      enclosing.add(type);
      shape = ofBranch(value, type).bounded();
      enclosing.remove(enclosing.size() - 1);
      found.put(value, shape);
    }
    return shape;
  }

  private static Shape ofLeaf(Class<?> type) {
    if (ValueTypes.LEAVES.contains(type)) {
      return new Shape(Shape.Kind.LEAF, type, List.of());
    }
    return type.isEnum() ? new Shape(Shape.Kind.ENUM, type, List.of()) : Shape.NOTHING;
  }

  private Shape ofBranch(Object value, Class<?> type) {
    if (value instanceof Tuple2<?, ?> pair) {
      return new Shape(Shape.Kind.PAIR, type, List.of(of(pair._1), of(pair._2)));
    }
    if (value instanceof Object[] array) {
      return new Shape(Shape.Kind.ARRAY, type, List.of(ofAll(Arrays.asList(array))));
    }
    ClassModel model = ClassModel.of(type);
    Container container = model.container();
    if (container != null && container.header(value) != Container.UNFIT) {
      return new Shape(
          Shape.Kind.CONTAINER,
          type,
          value instanceof Map<?, ?> map
              ? List.of(ofAll(map.keySet()), ofAll(map.values()))
              : List.of(ofAll((Collection<?>) value)));
    }
    Surrogate<Object, Object> surrogate = model.isFlat() ? null : Surrogate.of(type);
    Object plain = surrogate == null ? null : surrogate.to().apply(value);
    if (plain != null) {
      return new Shape(Shape.Kind.SURROGATE, type, List.of(of(plain)));
    }
    // A class inside itself is a tree or a list of links, which have no one shape.
    if (!model.isFlat() || (enclosing.indexOf(type) < enclosing.size() - 1 && !isTuple(type))) {
      return Shape.GRAPH;
    }
    List<Shape> parts = new ArrayList<>();
    for (FieldModel field : model.fields()) {
      if (field.code() == Primitives.REFERENCE) {
        Object held = field.get(value);
        parts.add(held == null ? ofLeaf(field.type()) : of(held));
      }
    }
    return new Shape(Shape.Kind.FIELDS, type, List.copyOf(parts));
  }

  private static boolean isTuple(Class<?> type) {
    return type == Tuple3.class || type == Tuple4.class || type == Optional.class;
  }

  private Shape ofAll(Collection<?> elements) {
    Shape all = Shape.NOTHING;
    for (Iterator<?> each = elements.iterator();
        all.kind() != Shape.Kind.GRAPH && each.hasNext(); ) {
      all = all.union(of(each.next()));
    }
    return all;
  }
}
