package dev.kindling.io.format;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.ContextualDeserializer;
import com.fasterxml.jackson.databind.deser.std.StdScalarDeserializer;
import com.fasterxml.jackson.databind.ser.ContextualSerializer;
import com.fasterxml.jackson.databind.ser.std.StdScalarSerializer;
import java.io.IOException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.Date;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes {@link Date} and its three subclasses from JDBC. Jackson would drop
 * microseconds, write old days in the Julian calendar, and read in UTC what JDBC means in the JVM's
 * zone.
 */
@SuppressWarnings("JavaUtilDate")
final class LegacyDates {
  static final Set<Class<?>> TYPES =
      Set.of(Date.class, java.sql.Date.class, Time.class, Timestamp.class);

  private static final DateTimeFormatter MOMENT =
      new DateTimeFormatterBuilder()
          .appendPattern("uuuu-MM-dd'T'HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 3, 9, true)
          .appendPattern("xxx")
          .toFormatter(Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private LegacyDates() {}

  static Date of(Class<?> type, Instant moment) {
    if (type == Timestamp.class) {
      return Timestamp.from(moment);
    }
    long millis = moment.toEpochMilli();
    return type == Time.class
        ? new Time(millis)
        : type == java.sql.Date.class ? new java.sql.Date(millis) : new Date(millis);
  }

  static java.sql.Date of(LocalDate day) {
    java.sql.Date date = java.sql.Date.valueOf(day);
    requireKept(date.toLocalDate().equals(day));
    return date;
  }

  static Time of(LocalTime time) {
    return new Time(Time.valueOf(time).getTime() + time.get(ChronoField.MILLI_OF_SECOND));
  }

  static Timestamp of(LocalDateTime local) {
    Timestamp stamp = Timestamp.valueOf(local);
    requireKept(stamp.toLocalDateTime().equals(local));
    return stamp;
  }

  private static void requireKept(boolean kept) {
    if (!kept) {
      throw new DateTimeException("the JVM's time zone or calendar skips it");
    }
  }

  /** A day or a time of day is written as one if that reads back equal, and else as a moment. */
  private static String text(Date value) {
    if (value instanceof java.sql.Date day && isWholeDay(day)) {
      return day.toLocalDate().toString();
    }
    if (value instanceof Time time) {
      LocalTime local =
          time.toLocalTime().withNano(1_000_000 * Math.floorMod(time.getTime(), 1000));
      if (of(local).equals(time)) {
        return DateTimeFormatter.ISO_LOCAL_TIME.format(local);
      }
    }
    return MOMENT.format(
        value instanceof Timestamp stamp
            ? stamp.toInstant()
            : Instant.ofEpochMilli(value.getTime()));
  }

  private static boolean isWholeDay(java.sql.Date day) {
    try {
      return java.sql.Date.valueOf(day.toLocalDate()).equals(day);
    } catch (DateTimeException leapDayOfTheJulianCalendar) {
      return false;
    }
  }

  private static @Nullable JsonFormat formatOf(@Nullable BeanProperty property) {
    return property == null ? null : property.getAnnotation(JsonFormat.class);
  }

  /** Returns the pattern of a JDBC day that names no zone, for which Jackson would take UTC. */
  private static @Nullable DateTimeFormatter dayPattern(Class<?> type, JsonFormat format) {
    return type == java.sql.Date.class
            && format.pattern().matches("[yMd\\W&&[^']]+")
            && format.timezone().equals(JsonFormat.DEFAULT_TIMEZONE)
            && format.locale().equals(JsonFormat.DEFAULT_LOCALE)
        ? Dates.formatter(format.pattern())
        : null;
  }

  /** Leaves a field that has its own format to Jackson's writer. */
  static final class Writer extends StdScalarSerializer<Date> implements ContextualSerializer {
    private static final long serialVersionUID = 1;
    private final transient JsonSerializer<?> standard;
    private final transient @Nullable DateTimeFormatter dayPattern;

    Writer(Class<?> type, JsonSerializer<?> standard, @Nullable DateTimeFormatter dayPattern) {
      super(type, false);
      this.standard = standard;
      this.dayPattern = dayPattern;
    }

    @Override
    public JsonSerializer<?> createContextual(
        SerializerProvider provider, @Nullable BeanProperty property) throws JsonMappingException {
      JsonFormat format = formatOf(property);
      if (format == null) {
        return this;
      }
      DateTimeFormatter pattern = dayPattern(handledType(), format);
      return pattern == null
          ? provider.handlePrimaryContextualization(standard, property)
          : new Writer(handledType(), standard, pattern);
    }

    @Override
    public void serialize(Date value, JsonGenerator json, SerializerProvider provider)
        throws IOException {
      json.writeString(
          dayPattern != null && value instanceof java.sql.Date day
              ? dayPattern.format(day.toLocalDate())
              : text(value));
    }
  }

  /** Leaves a field that has its own format, and all that is not text, to Jackson's reader. */
  static final class Reader extends StdScalarDeserializer<Object>
      implements ContextualDeserializer {
    private static final long serialVersionUID = 1;
    private final transient JsonDeserializer<?> standard;
    private final transient Dates dates;

    Reader(Class<?> type, JsonDeserializer<?> standard, @Nullable DateTimeFormatter dayPattern) {
      super(type);
      this.standard = standard;
      this.dates = Dates.forJson(dayPattern, type == Date.class ? ZoneOffset.UTC : null);
    }

    @Override
    public JsonDeserializer<?> createContextual(
        DeserializationContext context, @Nullable BeanProperty property)
        throws JsonMappingException {
      JsonFormat format = formatOf(property);
      if (format == null) {
        return this;
      }
      DateTimeFormatter pattern = dayPattern(handledType(), format);
      return pattern == null
          ? context.handlePrimaryContextualization(
              standard, property, context.constructType(handledType()))
          : new Reader(handledType(), standard, pattern);
    }

    @Override
    public Object deserialize(JsonParser parser, DeserializationContext context)
        throws IOException {
      return parser.hasToken(JsonToken.VALUE_STRING) && !parser.getText().isBlank()
          ? dates.read(parser.getText().strip(), handledType())
          : standard.deserialize(parser, context);
    }
  }
}
