package dev.kindling.io.format;

import java.sql.Time;
import java.sql.Timestamp;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the dates and times of one column in their common spellings. It guesses no order, century
 * or zone.
 */
public final class Dates {
  static final char DAY_FIRST = 'd';
  static final char MONTH_FIRST = 'M';

  private static final Set<Class<?>> TYPES =
      Set.of(
          LocalDate.class,
          LocalTime.class,
          LocalDateTime.class,
          Instant.class,
          OffsetDateTime.class,
          ZonedDateTime.class);
  private static final String TIME =
      "(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?\\h?(?<half>[AP]M)?\\h?(?<offset>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d){0,2})?(?:\\[(?<zone>[^\\]]+)])?";
  private static final Pattern TIME_ALONE = Pattern.compile(TIME, Pattern.CASE_INSENSITIVE);
  private static final Pattern DATE =
      Pattern.compile(
          "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?"
              + " )?(?:(?<compact>\\d{8})|(?<a>[-+]?\\d{1,9}|[a-z]{3,9})(?:st|nd|rd|th)?(?<mark>[-/.,"
              + " ]{1,2})(?<b>\\d\\d?|[a-z]{3,9})(?:st|nd|rd|th)?[-/.,"
              + " ]{1,2}(?<c>\\d{1,4}))(?:(?:T|,? +)"
              + TIME
              + ")?",
          Pattern.CASE_INSENSITIVE);

  private final @Nullable DateTimeFormatter given;
  private final @Nullable ZoneId zone;

  /** Null in JSON, where each value must show its own order. */
  private final @Nullable Convention order;

  private final String patternAdvice;
  private final String zoneAdvice;

  private Dates(
      @Nullable DateTimeFormatter given,
      @Nullable ZoneId zone,
      @Nullable Convention order,
      String patternAdvice,
      String zoneAdvice) {
    this.given = given;
    this.zone = zone;
    this.order = order;
    this.patternAdvice = patternAdvice;
    this.zoneAdvice = zoneAdvice;
  }

  static Dates forCsv(CsvFormat format, Convention order) {
    String pattern = format.datePattern();
    return new Dates(
        pattern == null ? null : formatter(pattern),
        format.zone(),
        order,
        "Give the spelling with CsvOptions.withDatePattern, such as d/M/yyyy",
        "Give one with CsvOptions.withZone");
  }

  static Dates forJson(@Nullable DateTimeFormatter pattern, @Nullable ZoneId zone) {
    return new Dates(
        pattern,
        zone,
        null,
        "Give the spelling with @JsonFormat(pattern = ...) on the field",
        "Read it as a LocalDateTime");
  }

  public static DateTimeFormatter formatter(String pattern) {
    // Strict, so that 31 February is not taken for the 28th. That needs an era to go with yyyy.
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(pattern)
        .parseDefaulting(ChronoField.ERA, 1)
        .toFormatter(Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }

  static boolean reads(Class<?> type) {
    return TYPES.contains(type) || LegacyDates.TYPES.contains(type);
  }

  static boolean isDate(String text) {
    return DATE.matcher(text).matches();
  }

  static char orderOfPattern(@Nullable String pattern) {
    return pattern != null && pattern.matches("(d+\\W+M|M+\\W+d).*")
        ? pattern.charAt(0)
        : CsvFormat.UNKNOWN;
  }

  /** Returns the order of day and month, if the text can have only one. */
  static char orderOf(String text) {
    Matcher parts = withOpenOrder(text);
    return parts == null ? CsvFormat.UNKNOWN : orderOf(parts);
  }

  /** As {@link #orderOf}, but those who write dates with points put the day first. */
  static char usualOrderOf(String text) {
    Matcher parts = withOpenOrder(text);
    return parts == null ? CsvFormat.UNKNOWN : usualOrderOf(parts);
  }

  private static @Nullable Matcher withOpenOrder(String text) {
    boolean yearFirst =
        text.length() > 2 && Character.isDigit(text.charAt(1)) && Character.isDigit(text.charAt(2));
    Matcher parts = yearFirst ? null : DATE.matcher(text);
    return parts != null && parts.matches() && hasOpenOrder(parts) ? parts : null;
  }

  private static char orderOf(Matcher parts) {
    int first = number(parts, "a");
    int second = number(parts, "b");
    return (first > 12) == (second > 12) || Math.max(first, second) > 31
        ? CsvFormat.UNKNOWN
        : first > 12 ? DAY_FIRST : MONTH_FIRST;
  }

  private static char usualOrderOf(Matcher parts) {
    return hasTwoReadings(parts) && parts.group("mark").startsWith(".")
        ? DAY_FIRST
        : orderOf(parts);
  }

  static boolean hasTwoReadings(String text) {
    Matcher parts = withOpenOrder(text);
    return parts != null && hasTwoReadings(parts);
  }

  private static boolean hasTwoReadings(Matcher parts) {
    int first = number(parts, "a");
    int second = number(parts, "b");
    return first <= 12 && second <= 12 && first != second;
  }

  private static boolean hasOpenOrder(Matcher parts) {
    String first = parts.group("a");
    return first != null && first.length() <= 2 && !isName(parts.group("b"));
  }

  private static boolean isName(String part) {
    return Character.isLetter(part.charAt(0));
  }

  private static int number(Matcher parts, String group) {
    return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
  }

  Object read(String text, Class<?> type) {
    try {
      TemporalAccessor parsed = byPattern(text);
      if (parsed != null) {
        requireWholeTime(parsed, text);
        return as(
            type,
            parsed.query(TemporalQueries.localDate()),
            parsed.query(TemporalQueries.localTime()),
            parsed.query(TemporalQueries.offset()),
            parsed.query(TemporalQueries.zoneId()),
            text);
      }
      boolean timeAlone =
          type == LocalTime.class || (type == Time.class && TIME_ALONE.matcher(text).matches());
      Matcher parts = (timeAlone ? TIME_ALONE : DATE).matcher(text);
      if (!parts.matches()) {
        throw new DateTimeException("its spelling is unknown");
      }
      return as(
          type,
          timeAlone ? null : date(parts, text),
          time(parts),
          zoneIn(parts.group("offset")),
          parts.group("zone") == null ? null : ZoneId.of(parts.group("zone")),
          text);
    } catch (DateTimeException | IllegalArgumentException | ArithmeticException e) {
      throw BadValue.wrong(
          BadValue.quote(text)
              + " is no "
              + type.getSimpleName()
              + ": "
              + e.getMessage()
              + ". "
              + patternAdvice);
    }
  }

  /** Returns null for another spelling. One of the pattern's own that is no date is an error. */
  private @Nullable TemporalAccessor byPattern(String text) {
    if (given == null) {
      return null;
    }
    try {
      return given.parse(text);
    } catch (DateTimeException e) {
      ParsePosition end = new ParsePosition(0);
      if (given.parseUnresolved(text, end) != null && end.getIndex() == text.length()) {
        throw e;
      }
      return null;
    }
  }

  /** A pattern can hold parts of a time that add up to none, which would then be dropped. */
  private static void requireWholeTime(TemporalAccessor parsed, String text) {
    if (parsed.query(TemporalQueries.localTime()) == null
        && Arrays.stream(ChronoField.values())
            .anyMatch(field -> field.isTimeBased() && parsed.isSupported(field))) {
      throw BadValue.ambiguous(
          "the pattern gives "
              + BadValue.quote(text)
              + " only a part of a time. In CsvOptions.withDatePattern, HH is the hour of the day,"
              + " hh needs an a for AM or PM, and mm is the minute, not the month");
    }
  }

  private static @Nullable ZoneId zoneIn(@Nullable String offset) {
    return offset == null ? null : ZoneId.of(offset.toUpperCase(Locale.ROOT)).normalized();
  }

  private LocalDate date(Matcher parts, String text) {
    if (parts.group("compact") != null) {
      return LocalDate.parse(parts.group("compact"), DateTimeFormatter.BASIC_ISO_DATE);
    }
    String first = parts.group("a");
    String second = parts.group("b");
    int last = number(parts, "c");
    if (!isName(first) && first.length() >= 4) {
      return LocalDate.of(number(parts, "a"), month(second), last);
    }
    if (parts.group("c").length() < 4) {
      throw BadValue.ambiguous(BadValue.quote(text) + " has no century. " + patternAdvice);
    }
    boolean dayFirst = hasOpenOrder(parts) ? isDayFirst(parts, text) : !isName(first);
    return LocalDate.of(
        last, month(dayFirst ? second : first), number(parts, dayFirst ? "a" : "b"));
  }

  private boolean isDayFirst(Matcher parts, String text) {
    boolean settled = order != null && order.way != CsvFormat.UNKNOWN;
    char shown = settled ? orderOf(parts) : usualOrderOf(parts);
    if (shown == CsvFormat.UNKNOWN) {
      if (!settled && hasTwoReadings(parts)) {
        throw BadValue.ambiguous(
            BadValue.quote(text) + " may have the day or the month first. " + patternAdvice);
      }
      return order == null || order.way != MONTH_FIRST;
    }
    // In JSON, other values with points have been read with the day first.
    if (order == null
        ? shown == MONTH_FIRST && parts.group("mark").startsWith(".")
        : !order.allows(shown)) {
      String message =
          BadValue.quote(text)
              + " has the "
              + (shown == DAY_FIRST ? "day" : "month")
              + " first, but others like it are read the other way round. "
              + patternAdvice;
      throw order == null ? BadValue.ambiguous(message) : order.contradiction(message);
    }
    return shown == DAY_FIRST;
  }

  private static int month(String part) {
    if (!isName(part)) {
      return Integer.parseInt(part);
    }
    return Arrays.stream(Month.values())
        .filter(month -> month.name().startsWith(part.toUpperCase(Locale.ROOT)))
        .findFirst()
        .orElseThrow(() -> new DateTimeException(part + " is not an English month"))
        .getValue();
  }

  private static @Nullable LocalTime time(Matcher parts) {
    if (parts.group("hour") == null) {
      return null;
    }
    int hour = number(parts, "hour");
    if (parts.group("half") != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (parts.group("half").equalsIgnoreCase("PM") ? 12 : 0);
    }
    String fraction = parts.group("fraction");
    return LocalTime.of(
        hour,
        number(parts, "minute"),
        number(parts, "second"),
        fraction == null ? 0 : Integer.parseInt((fraction + "00000000").substring(0, 9)));
  }

  private Object as(
      Class<?> type,
      @Nullable LocalDate date,
      @Nullable LocalTime time,
      @Nullable ZoneId offset,
      @Nullable ZoneId region,
      String text) {
    boolean local =
        type == LocalDate.class || type == LocalTime.class || type == LocalDateTime.class;
    if (local && (offset != null || region != null)) {
      throw new DateTimeException("its zone would be lost, which an OffsetDateTime keeps");
    }
    if (type == LocalTime.class && time != null) {
      return time;
    }
    boolean zoned = offset != null || region != null;
    if (type == Time.class && time != null && date == null && !zoned) {
      return LegacyDates.of(time);
    }
    if (date == null || type == LocalTime.class || (type == Time.class && !zoned)) {
      throw new DateTimeException("a part of it is missing");
    }
    LocalDateTime both = time == null ? date.atStartOfDay() : date.atTime(time);
    boolean day = type == LocalDate.class || (type == java.sql.Date.class && !zoned);
    if (day && !both.equals(date.atStartOfDay())) {
      throw new DateTimeException("its time would be lost, which a LocalDateTime keeps");
    }
    if (local) {
      return type == LocalDate.class ? date : both;
    }
    // JDBC's classes show a moment in the JVM's zone, where they must show what the file says.
    if (day) {
      return LegacyDates.of(date);
    }
    if (type == Timestamp.class && !zoned && zone == null) {
      return LegacyDates.of(both);
    }
    ZoneId at = offset != null ? offset : region != null ? region : zone;
    if (at == null) {
      throw BadValue.ambiguous(BadValue.quote(text) + " names no time zone. " + zoneAdvice);
    }
    if (time != null && at.getRules().getValidOffsets(both).isEmpty()) {
      throw new DateTimeException("the clocks of " + at + " skip that time");
    }
    ZonedDateTime moment = both.atZone(at).withZoneSameInstant(region == null ? at : region);
    if (type == ZonedDateTime.class) {
      return moment;
    }
    if (type == OffsetDateTime.class) {
      return moment.toOffsetDateTime();
    }
    return type == Instant.class ? moment.toInstant() : LegacyDates.of(type, moment.toInstant());
  }
}
