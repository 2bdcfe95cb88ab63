package dev.kindling.jdbc;

import java.io.Serializable;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The kinds of column that a query can be split by. Bounds are numbers here, and seconds since 1970
 * for times. They may be rough: any cuts that are in order put each row in exactly one range.
 */
enum KeyType {
  NUMBER,
  DATE,
  TIMESTAMP,
  ZONED_TIMESTAMP;

  private static final long DAY = Duration.ofDays(1).toSeconds();

  /** Every database takes the times between these, and none an infinite one. */
  private static final long EARLIEST = LocalDate.of(1000, 1, 1).toEpochDay() * DAY;

  private static final long LATEST = LocalDate.of(9999, 12, 30).toEpochDay() * DAY;

  /** Returns a column's kind, or null if it cannot be split by. */
  static @Nullable KeyType of(ResultSetMetaData columns, int index) throws SQLException {
    // PostgreSQL reports a zoned timestamp as a plain one, and MySQL a year as a date.
    String name = String.valueOf(columns.getColumnTypeName(index));
    return switch (columns.getColumnType(index)) {
      case Types.TINYINT,
          Types.SMALLINT,
          Types.INTEGER,
          Types.BIGINT,
          Types.DECIMAL,
          Types.NUMERIC,
          Types.REAL,
          Types.FLOAT,
          Types.DOUBLE ->
          NUMBER;
      case Types.DATE -> name.equalsIgnoreCase("year") ? null : DATE;
      case Types.TIMESTAMP -> name.equalsIgnoreCase("timestamptz") ? ZONED_TIMESTAMP : TIMESTAMP;
      case Types.TIMESTAMP_WITH_TIMEZONE -> ZONED_TIMESTAMP;
      default -> null;
    };
  }

  static long seconds(Temporal time) {
    long seconds;
    if (time.isSupported(ChronoField.INSTANT_SECONDS)) {
      seconds = time.getLong(ChronoField.INSTANT_SECONDS);
    } else if (time.isSupported(ChronoField.EPOCH_DAY)) {
      seconds =
          time.getLong(ChronoField.EPOCH_DAY) * DAY
              + (time.isSupported(ChronoField.SECOND_OF_DAY)
                  ? time.getLong(ChronoField.SECOND_OF_DAY)
                  : 0);
    } else {
      throw new IllegalArgumentException(
          "The bound " + time + " has no date. Give a LocalDate, a LocalDateTime or an Instant.");
    }
    return Math.max(EARLIEST, Math.min(LATEST, seconds));
  }

  /** Reads a bound, which is null if there are no rows. */
  @Nullable Long read(ResultSet row, int index) throws SQLException {
    Object bound =
        switch (this) {
          case NUMBER -> row.getObject(index);
          case DATE -> row.getObject(index, LocalDate.class);
          case TIMESTAMP -> row.getObject(index, LocalDateTime.class);
          case ZONED_TIMESTAMP -> row.getObject(index, OffsetDateTime.class);
        };
    if (bound == null) {
      return null;
    }
    if (bound instanceof Temporal time) {
      return seconds(time);
    }
    // A cast from double stops at the ends of the range.
    return bound instanceof Long exact ? exact : (long) ((Number) bound).doubleValue();
  }

  /** Returns rising values that cut the keys into up to that many even ranges. */
  List<Serializable> cuts(long lower, long upper, int partitions) {
    long unit = this == DATE ? DAY : 1;
    long first = Math.floorDiv(lower, unit);
    BigInteger span =
        BigInteger.valueOf(Math.floorDiv(upper, unit))
            .subtract(BigInteger.valueOf(first))
            .add(BigInteger.ONE);
    BigInteger count = span.min(BigInteger.valueOf(partitions));
    return LongStream.range(1, count.longValue())
        .mapToObj(
            i -> value(first + span.multiply(BigInteger.valueOf(i)).divide(count).longValue()))
        .toList();
  }

  private Serializable value(long units) {
    return switch (this) {
      case NUMBER -> Long.valueOf(units);
      case DATE -> LocalDate.ofEpochDay(units);
      case TIMESTAMP -> LocalDateTime.ofEpochSecond(units, 0, ZoneOffset.UTC);
      case ZONED_TIMESTAMP -> Instant.ofEpochSecond(units).atOffset(ZoneOffset.UTC);
    };
  }
}
