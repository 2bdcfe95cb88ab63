package dev.kindling.io.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.util.NameTransformer;
import dev.kindling.util.Casts;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Refuses an object that gives one field under two names, of which Jackson would keep the last. */
final class AliasGuard extends DelegatingDeserializer {
  private static final long serialVersionUID = 1;

  /** The fields, by each of their spellings. */
  private final transient Map<String, String> fields;

  private AliasGuard(JsonDeserializer<?> reader, Map<String, String> fields) {
    super(reader);
    this.fields = fields;
  }

  /** Returns the reader itself if the type has no aliases. */
  static JsonDeserializer<?> guard(
      DeserializationConfig config, BeanDescription type, JsonDeserializer<?> reader) {
    if (!(reader instanceof BeanDeserializerBase)) {
      return reader;
    }
    Map<String, String> fields = new HashMap<>();
    for (BeanPropertyDefinition property : type.findProperties()) {
      AnnotatedMember member = property.getPrimaryMember();
      List<PropertyName> aliases =
          member == null ? null : config.getAnnotationIntrospector().findPropertyAliases(member);
      if (aliases != null) {
        aliases.forEach(alias -> fields.put(alias.getSimpleName(), property.getName()));
      }
    }
    if (fields.isEmpty()) {
      return reader;
    }
    // A field's own name wins over another's alias.
    type.findProperties().forEach(property -> fields.put(property.getName(), property.getName()));
    return new AliasGuard(reader, fields);
  }

  @Override
  protected JsonDeserializer<?> newDelegatingInstance(JsonDeserializer<?> reader) {
    return new AliasGuard(reader, fields);
  }

  @Override
  public JsonDeserializer<Object> unwrappingDeserializer(NameTransformer names) {
    return Casts.to(_delegatee.unwrappingDeserializer(names));
  }

  @Override
  public Object deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    // Jackson has read the first key already if it was looking for the name of a subtype.
    boolean inObject =
        parser.hasToken(JsonToken.START_OBJECT) || parser.hasToken(JsonToken.FIELD_NAME);
    return super.deserialize(inObject ? new KeyWatch(parser) : parser, context);
  }

  private final class KeyWatch extends JsonParserDelegate {
    private final JsonStreamContext object;
    private final Map<String, String> given = new HashMap<>();

    KeyWatch(JsonParser parser) throws IOException {
      super(parser);
      object = parser.getParsingContext();
      check();
    }

    @SuppressWarnings("ReferenceEquality")
    private void check() throws IOException {
      if (hasToken(JsonToken.FIELD_NAME) && getParsingContext() == object) {
        String key = currentName();
        String field = fields.get(key);
        String earlier = field == null ? null : given.put(field, key);
        if (earlier != null && !earlier.equals(key)) {
          throw BadValue.wrong(
              "the keys "
                  + BadValue.quote(earlier)
                  + " and "
                  + BadValue.quote(key)
                  + " both fill the field "
                  + field
                  + ". Remove one of them, or the field's @JsonAlias");
        }
      }
    }

    @Override
    public @Nullable JsonToken nextToken() throws IOException {
      JsonToken token = super.nextToken();
      check();
      return token;
    }

    @Override
    public @Nullable String nextFieldName() throws IOException {
      return nextToken() == JsonToken.FIELD_NAME ? currentName() : null;
    }
  }
}
