package dev.kindling.io.format;

import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.deser.Deserializers;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.StdDelegatingSerializer;
import com.fasterxml.jackson.databind.util.StdConverter;
import dev.kindling.core.Optional;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Writes the {@link Optional} that an outer join gives as its value or null, and reads it back. */
final class Optionals extends SimpleModule {
  private static final long serialVersionUID = 1;

  @Override
  public void setupModule(SetupContext context) {
    addSerializer(
        Optional.class,
        new StdDelegatingSerializer(
            new StdConverter<Optional<?>, java.util.Optional<?>>() {
              @Override
              public java.util.Optional<?> convert(Optional<?> value) {
                return java.util.Optional.ofNullable(value.orNull());
              }
            }));
    context.addDeserializers(
        new Deserializers.Base() {
          @Override
          public @Nullable JsonDeserializer<?> findBeanDeserializer(
              JavaType type, DeserializationConfig config, BeanDescription description) {
            return type.hasRawClass(Optional.class)
                ? new Reader(type.containedTypeOrUnknown(0))
                : null;
          }
        });
    super.setupModule(context);
  }

  private static final class Reader extends JsonDeserializer<Optional<?>> {
    private final JavaType content;

    Reader(JavaType content) {
      this.content = content;
    }

    @Override
    public Optional<?> deserialize(
        com.fasterxml.jackson.core.JsonParser parser, DeserializationContext context)
        throws IOException {
      return Optional.ofNullable(context.<Object>readValue(parser, content));
    }

    @Override
    public Optional<?> getNullValue(DeserializationContext context) {
      return Optional.empty();
    }
  }
}
