package dev.kindling.io.format;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JacksonAnnotation;
import com.fasterxml.jackson.annotation.JacksonAnnotationsInside;
import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.annotation.OptBoolean;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.deser.BeanDeserializer;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.CreatorProperty;
import com.fasterxml.jackson.databind.deser.SettableBeanProperty;
import com.fasterxml.jackson.databind.deser.ValueInstantiator;
import com.fasterxml.jackson.databind.deser.impl.FieldProperty;
import com.fasterxml.jackson.databind.deser.impl.MethodProperty;
import com.fasterxml.jackson.databind.introspect.AnnotatedWithParams;
import com.fasterxml.jackson.databind.util.ClassUtil;
import dev.kindling.util.Fields;
import java.lang.annotation.Annotation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A record or a bean that Jackson would fill with nothing but its constructor, setters and fields.
 * Those are taken from Jackson's own reader, and called here without it.
 */
final class PlainClass {
  private static final ClassValue<Optional<PlainClass>> CLASSES =
      new ClassValue<>() {
        @Override
        protected Optional<PlainClass> computeValue(Class<?> type) {
          try {
            return Optional.ofNullable(inspect(type));
          } catch (JsonMappingException | ReflectiveOperationException leftToJackson) {
            return Optional.empty();
          }
        }
      };

  /** Stands for an int, a long or a double among the values, and can be used for row after row. */
  static final class Bits {
    long value;

    static boolean fit(Class<?> type) {
      return type == int.class || type == long.class || type == double.class;
    }

    static int intOf(Object given) {
      return given instanceof Bits bits ? (int) bits.value : (Integer) given;
    }

    static long longOf(Object given) {
      return given instanceof Bits bits ? bits.value : (Long) given;
    }

    static double doubleOf(Object given) {
      return given instanceof Bits bits ? Double.longBitsToDouble(bits.value) : (Double) given;
    }

    /** Lets a method take these in place of boxes. */
    static MethodHandle acceptedBy(MethodHandle method) throws ReflectiveOperationException {
      MethodHandle[] filters = new MethodHandle[method.type().parameterCount()];
      for (int i = 0; i < filters.length; i++) {
        Class<?> type = method.type().parameterType(i);
        if (fit(type)) {
          filters[i] =
              MethodHandles.lookup()
                  .findStatic(Bits.class, type + "Of", MethodType.methodType(type, Object.class));
        }
      }
      return MethodHandles.filterArguments(method, 0, filters);
    }
  }

  /** A method handle takes fewer than 255 slots, and a long needs two. */
  private static final int MOST_PARAMETERS = 120;

  /** In the order of the constructor's parameters, if it has any. */
  final List<Property> properties;

  private final MethodHandle constructor;

  /** One for each property, or none if the constructor takes them all. */
  private final MethodHandle[] setters;

  private PlainClass(List<Property> properties, MethodHandle constructor, MethodHandle[] setters) {
    this.properties = properties;
    this.constructor = constructor;
    this.setters = setters;
  }

  /** Returns null unless the class is proven to be plain. */
  static @Nullable PlainClass of(Class<?> type) {
    return CLASSES.get(type).orElse(null);
  }

  /** Returns whether a property may go without a value, which is then left as it is. */
  boolean isBean() {
    return setters.length > 0;
  }

  /**
   * Makes an object. If the class's own code throws, the result is null: Jackson then meets the
   * same exception, and reports it.
   *
   * @param values by the index of their property
   * @param order the indices of the properties to set, of which so many count
   */
  @Nullable Object make(@Nullable Object[] values, int[] order, int count) {
    try {
      Object made = (Object) constructor.invokeExact(values);
      for (int i = 0; i < count && isBean(); i++) {
        setters[order[i]].invokeExact(made, values[order[i]]);
      }
      return made;
    } catch (Error e) {
      throw e;
    } catch (Throwable refusedByTheClass) {
      return null;
    }
  }

  private static @Nullable PlainClass inspect(Class<?> type)
      throws JsonMappingException, ReflectiveOperationException {
    if (!Fields.areOpen(type)
        || type.getTypeParameters().length > 0
        || annotationsOf(type).anyMatch(annotation -> !isHarmless(annotation))) {
      return null;
    }
    BeanDeserializerBase reader = Property.readerOf(type);
    if (reader == null || reader.getClass() != BeanDeserializer.class) {
      return null;
    }
    List<SettableBeanProperty> all = new ArrayList<>();
    reader.properties().forEachRemaining(all::add);
    ValueInstantiator maker = reader.getValueInstantiator();
    boolean byConstructor = maker.canCreateFromObjectWith();
    AnnotatedWithParams creator =
        byConstructor ? maker.getWithArgsCreator() : maker.getDefaultCreator();
    if (all.isEmpty()
        || creator == null
        || !(creator.getMember() instanceof Constructor<?> constructor)
        || constructor.getParameterCount() != (byConstructor ? all.size() : 0)
        || constructor.getParameterCount() > MOST_PARAMETERS
        || !all.stream().allMatch(property -> isDirect(property, byConstructor))) {
      return null;
    }
    if (byConstructor) {
      all.sort(Comparator.comparingInt(SettableBeanProperty::getCreatorIndex));
    }
    MethodHandle[] setters = new MethodHandle[byConstructor ? 0 : all.size()];
    for (int i = 0; i < setters.length; i++) {
      setters[i] = setter(all.get(i).getMember().getMember());
    }
    // Jackson has made the members accessible.
    MethodHandle make = MethodHandles.lookup().unreflectConstructor(constructor).asFixedArity();
    return new PlainClass(
        all.stream().map(property -> Property.of(type, property)).toList(),
        (byConstructor
                ? Bits.acceptedBy(make).asSpreader(Object[].class, all.size())
                : MethodHandles.dropArguments(make, 0, Object[].class))
            .asType(MethodType.methodType(Object.class, Object[].class)),
        setters);
  }

  private static boolean isDirect(SettableBeanProperty property, boolean byConstructor) {
    return byConstructor
        ? property.getClass() == CreatorProperty.class
        : property.getClass() == MethodProperty.class || property.getClass() == FieldProperty.class;
  }

  private static MethodHandle setter(Member member) throws ReflectiveOperationException {
    MethodHandles.Lookup lookup = MethodHandles.lookup();
    MethodHandle setter =
        member instanceof Field field
            ? lookup.unreflectSetter(field)
            : lookup.unreflect((Method) requireNonNull(member)).asFixedArity();
    return Bits.acceptedBy(setter)
        .asType(MethodType.methodType(void.class, Object.class, Object.class));
  }

  static boolean isAnnotated(Class<?> type) {
    return annotationsOf(type).findAny().isPresent();
  }

  /** Returns Jackson's annotations on a class, its supertypes, and their members and parameters. */
  static Stream<Annotation> annotationsOf(Class<?> type) {
    return Stream.concat(Stream.of(type), ClassUtil.findRawSuperTypes(type, null, false).stream())
        .filter(owner -> owner.getClassLoader() != null)
        .flatMap(PlainClass::elementsOf)
        .flatMap(element -> Arrays.stream(element.getDeclaredAnnotations()))
        .filter(
            annotation ->
                annotation.annotationType().isAnnotationPresent(JacksonAnnotation.class)
                    || annotation
                        .annotationType()
                        .isAnnotationPresent(JacksonAnnotationsInside.class));
  }

  private static Stream<AnnotatedElement> elementsOf(Class<?> owner) {
    List<Executable> code = new ArrayList<>(List.of(owner.getDeclaredMethods()));
    code.addAll(List.of(owner.getDeclaredConstructors()));
    List<AnnotatedElement> elements = new ArrayList<>(code);
    code.forEach(executable -> elements.addAll(List.of(executable.getParameters())));
    elements.addAll(List.of(owner.getDeclaredFields()));
    elements.add(owner);
    return elements.stream();
  }

  /** Returns whether an annotation only names a property, or only matters for writing. */
  private static boolean isHarmless(Annotation annotation) {
    if (annotation instanceof JsonProperty property) {
      return property.access() == JsonProperty.Access.AUTO
          && !property.required()
          && property.isRequired() == OptBoolean.DEFAULT;
    }
    return annotation instanceof JsonIgnoreProperties ignored
        ? ignored.value().length == 0
        : annotation instanceof JsonAlias
            || annotation instanceof JsonInclude
            || annotation instanceof JsonPropertyOrder;
  }
}
