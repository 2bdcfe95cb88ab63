package dev.kindling.io.format;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.DefaultDeserializationContext;
import com.fasterxml.jackson.databind.deser.SettableBeanProperty;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A part of a type that a column or a key fills, as Jackson sees it.
 *
 * @param readsItself whether it has a format or a reader of its own, which gets the text as it is
 */
record Property(
    Class<?> owner, String name, List<String> aliases, JavaType type, boolean readsItself) {
  private static final Map<Class<?>, Class<?>> OPTIONAL_NUMBERS =
      Map.of(
          OptionalInt.class, Integer.class,
          OptionalLong.class, Long.class,
          OptionalDouble.class, Double.class);

  /** Returns the properties of a record or a bean, or none for any other type. */
  static List<Property> allOf(Class<?> type) throws JsonMappingException {
    BeanDeserializerBase bean = readerOf(type);
    List<Property> properties = new ArrayList<>();
    if (bean != null) {
      bean.properties().forEachRemaining(property -> properties.add(of(type, property)));
    }
    return properties;
  }

  /** Returns Jackson's reader of a type, if that fills it property by property. */
  static @Nullable BeanDeserializerBase readerOf(Class<?> type) throws JsonMappingException {
    ObjectMapper mapper = Mappers.of(type);
    JsonDeserializer<?> reader =
        ((DefaultDeserializationContext) mapper.getDeserializationContext())
            .createDummyInstance(mapper.getDeserializationConfig())
            .findRootValueDeserializer(mapper.constructType(type));
    JsonDeserializer<?> inner = reader instanceof AliasGuard ? reader.getDelegatee() : reader;
    return inner instanceof BeanDeserializerBase bean
            && !bean.getValueInstantiator().canCreateUsingDelegate()
        ? bean
        : null;
  }

  static Property of(Class<?> owner, SettableBeanProperty property) {
    return new Property(
        owner,
        property.getName(),
        property.findAliases(Mappers.of(owner).getDeserializationConfig()).stream()
            .map(PropertyName::getSimpleName)
            .toList(),
        property.getType(),
        property.getAnnotation(JsonFormat.class) != null
            || property.getAnnotation(JsonDeserialize.class) != null);
  }

  /** Returns the name and then the aliases. */
  List<String> spellings() {
    List<String> all = new ArrayList<>(aliases);
    all.add(0, name);
    return all;
  }

  boolean isOptional() {
    return type.hasRawClass(java.util.Optional.class)
        || type.hasRawClass(dev.kindling.core.Optional.class)
        || OPTIONAL_NUMBERS.containsKey(type.getRawClass());
  }

  /** Returns the class of its values, boxed, and without an optional around it. */
  Class<?> valueClass() {
    Class<?> raw = (isOptional() ? type.containedTypeOrUnknown(0) : type).getRawClass();
    return OPTIONAL_NUMBERS.getOrDefault(type.getRawClass(), boxed(raw));
  }

  static Class<?> boxed(Class<?> type) {
    return MethodType.methodType(type).wrap().returnType();
  }
}
