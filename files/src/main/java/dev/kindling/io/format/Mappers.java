package dev.kindling.io.format;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.DeserializationProblemHandler;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.type.LogicalType;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import com.fasterxml.jackson.module.paramnames.ParameterNamesModule;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.util.Text;
import java.util.Collection;
import java.util.List;

/**
 * Jackson, set to write what it can read back, and to refuse what it would otherwise round, default
 * or guess.
 */
final class Mappers {
  /**
   * Kept with the class, so that tasks share what was learnt about it and its loader can still go.
   */
  private static final ClassValue<ObjectMapper> MAPPERS =
      new ClassValue<>() {
        @Override
        protected ObjectMapper computeValue(Class<?> type) {
          return create();
        }
      };

  private Mappers() {}

  static ObjectMapper of(Class<?> type) {
    return MAPPERS.get(type);
  }

  /** Returns a maker of parsers and generators that holds both to the nesting limit. */
  static JsonFactory factory(Settings settings) {
    int depth = settings.get(Setting.NESTING);
    return JsonFactory.builder()
        .streamReadConstraints(
            StreamReadConstraints.builder()
                .maxNestingDepth(depth)
                .maxStringLength(Integer.MAX_VALUE)
                .build())
        .streamWriteConstraints(StreamWriteConstraints.builder().maxNestingDepth(depth).build())
        .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
        .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
        .enable(com.fasterxml.jackson.core.json.JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
        .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
        .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
        .build();
  }

  /** Puts a failure into words, without Jackson's advice on its own features. */
  static String describe(JsonProcessingException failure) {
    BadValue value = Failures.find(failure, BadValue.class);
    String message =
        String.valueOf(value == null ? failure.getOriginalMessage() : value.getMessage());
    if (message.contains("nesting depth")) {
      return "it nests deeper than " + Setting.NESTING + " allows. Raise that setting";
    }
    return Text.clip(
        message
            .replaceAll(
                "(?s) \\((set |enable |but could if |start marker|for \\w+ starting at).*", "")
            .replaceAll("\\.$", ""),
        400);
  }

  private static ObjectMapper create() {
    return JsonMapper.builder()
        .addModules(
            new JavaTimeModule(),
            new Jdk8Module(),
            new ParameterNamesModule(),
            new SimpleModule()
                .setDeserializerModifier(new Scalars())
                .setSerializerModifier(new DateWriters()))
        .addMixIn(Tuple2.class, Pair.class)
        .addMixIn(Tuple3.class, Triple.class)
        .addMixIn(Tuple4.class, Quadruple.class)
        .addModule(new Optionals())
        .visibility(PropertyAccessor.FIELD, JsonAutoDetect.Visibility.ANY)
        .enable(MapperFeature.REQUIRE_SETTERS_FOR_GETTERS, MapperFeature.PROPAGATE_TRANSIENT_MARKER)
        .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
        .disable(
            SerializationFeature.WRITE_DATES_AS_TIMESTAMPS,
            SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS,
            SerializationFeature.FLUSH_AFTER_WRITE_VALUE)
        .enable(
            DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
            DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
        .disable(
            DeserializationFeature.ACCEPT_FLOAT_AS_INT,
            DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
            DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
        .withCoercionConfig(
            LogicalType.Boolean,
            truth -> truth.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail))
        .withCoercionConfig(
            Character.class,
            letter -> letter.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail))
        .withCoercionConfig(
            char.class,
            letter -> letter.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail))
        .defaultLeniency(false)
        .addHandler(new Misspellings())
        .build();
  }

  @SuppressWarnings("UnusedVariable") // Only its annotations are read.
  private abstract static class Pair {
    @JsonCreator
    Pair(@JsonProperty("_1") Object first, @JsonProperty("_2") Object second) {}
  }

  @SuppressWarnings("UnusedVariable") // Only its annotations are read.
  private abstract static class Triple {
    @JsonCreator
    Triple(
        @JsonProperty("_1") Object first,
        @JsonProperty("_2") Object second,
        @JsonProperty("_3") Object third) {}
  }

  @SuppressWarnings("UnusedVariable") // Only its annotations are read.
  private abstract static class Quadruple {
    @JsonCreator
    Quadruple(
        @JsonProperty("_1") Object first,
        @JsonProperty("_2") Object second,
        @JsonProperty("_3") Object third,
        @JsonProperty("_4") Object fourth) {}
  }

  private static final class Misspellings extends DeserializationProblemHandler {
    /**
     * Other keys are left out, but one that is nearly a field's name would leave that field null.
     */
    @Override
    public boolean handleUnknownProperty(
        DeserializationContext context,
        JsonParser parser,
        JsonDeserializer<?> reader,
        Object owner,
        String key) {
      Collection<Object> known = reader == null ? null : reader.getKnownPropertyNames();
      for (Object field : known == null ? List.of() : known) {
        if (!field.equals(key) && Names.similar(key, field.toString())) {
          throw BadValue.ambiguous(
              "the key "
                  + BadValue.quote(key)
                  + " is not spelled like the field "
                  + field
                  + ". Put @JsonAlias(\""
                  + key
                  + "\") on the field");
        }
      }
      return false;
    }

    @Override
    public Object handleWeirdStringValue(
        DeserializationContext context, Class<?> type, String text, String problem) {
      return Dates.reads(type) ? Dates.forJson(null, null).read(text, type) : NOT_HANDLED;
    }
  }

  private static final class Scalars extends BeanDeserializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public JsonDeserializer<?> modifyDeserializer(
        DeserializationConfig config, BeanDescription type, JsonDeserializer<?> reader) {
      return StrictScalars.guard(
          Property.boxed(type.getBeanClass()), AliasGuard.guard(config, type, reader));
    }
  }

  private static final class DateWriters extends BeanSerializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public JsonSerializer<?> modifySerializer(
        SerializationConfig config, BeanDescription type, JsonSerializer<?> writer) {
      return LegacyDates.TYPES.contains(type.getBeanClass())
          ? new LegacyDates.Writer(type.getBeanClass(), writer, null)
          : writer;
    }
  }
}
