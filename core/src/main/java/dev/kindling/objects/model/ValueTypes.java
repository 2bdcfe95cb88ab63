package dev.kindling.objects.model;

import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.BitSet;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;

/** The JDK's classes that hold no object of the user's, and that the engine writes by itself. */
public final class ValueTypes {
  /** Stored files name these by position, so new ones go at the end. */
  public static final List<Class<?>> LEAVES =
      List.of(
          Long.class,
          Integer.class,
          Double.class,
          String.class,
          Boolean.class,
          Float.class,
          Short.class,
          Byte.class,
          Character.class,
          byte[].class,
          int[].class,
          long[].class,
          double[].class,
          float[].class,
          short[].class,
          char[].class,
          boolean[].class,
          BigDecimal.class,
          BigInteger.class,
          UUID.class,
          Instant.class,
          Duration.class,
          LocalDate.class,
          LocalTime.class,
          LocalDateTime.class,
          OffsetDateTime.class,
          ZonedDateTime.class,
          Date.class,
          java.sql.Date.class,
          Timestamp.class);

  /** Other classes that cannot change, and whose {@code hashCode} follows from their value. */
  private static final Set<Class<?>> OTHERS =
      Set.of(
          OffsetTime.class,
          ZoneOffset.class,
          Period.class,
          Year.class,
          YearMonth.class,
          MonthDay.class,
          URI.class,
          Locale.class,
          OptionalInt.class,
          OptionalLong.class,
          OptionalDouble.class);

  private ValueTypes() {}

  /** Returns whether the instances of exactly this class can never change. */
  public static boolean isImmutable(Class<?> type) {
    return OTHERS.contains(type)
        || (LEAVES.contains(type) && !type.isArray() && !Date.class.isAssignableFrom(type));
  }

  /** Returns whether the class is known to have the same {@code hashCode} in every JVM. */
  public static boolean hashesByValue(Class<?> type) {
    return isImmutable(type)
        || (type.getName().startsWith("java.") && Date.class.isAssignableFrom(type))
        || type == BitSet.class
        || type == File.class
        || type == Path.of("").getClass()
        || ByteBuffer.class.isAssignableFrom(type)
        || Charset.class.isAssignableFrom(type)
        || InetAddress.class.isAssignableFrom(type)
        || ZoneId.class.isAssignableFrom(type);
  }
}
