package dev.kindling.objects.codec;

import dev.kindling.objects.model.ValueTypes;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The codecs of the JDK's numbers, ids and times. Their bytes are part of the stored format. */
@SuppressWarnings("JavaUtilDate") // Users have those too.
final class ValueCodecs {
  /** In the order of {@link ValueTypes#LEAVES}. */
  static final List<Codec> ALL =
      List.of(
          new Decimals(),
          new BigIntegers(),
          new Uuids(),
          new Instants(),
          new Durations(),
          new Days(),
          new Times(),
          new DayTimes(),
          new OffsetTimes(),
          new ZonedTimes(),
          new Dates(Date.class),
          new Dates(java.sql.Date.class),
          new Dates(Timestamp.class));

  private ValueCodecs() {}

  private static void write(BigInteger number, Output out) {
    if (number.bitLength() < Long.SIZE) {
      out.writeSize(0);
      out.writeCompactLong(number.longValue());
    } else {
      byte[] bytes = number.toByteArray();
      out.writeSize(bytes.length);
      out.writeBytes(bytes, 0, bytes.length);
    }
  }

  private static void write(LocalDate day, Output out) {
    out.writeCompactLong(
        (long) day.getYear() << 9 | day.getMonthValue() << 5 | day.getDayOfMonth());
  }

  private static LocalDate readDay(Input in) {
    long packed = in.readCompactLong();
    return LocalDate.of((int) (packed >> 9), (int) packed >> 5 & 15, (int) packed & 31);
  }

  private static void write(LocalDateTime time, Output out) {
    write(time.toLocalDate(), out);
    out.writeCompactLong(time.toLocalTime().toNanoOfDay());
  }

  private static LocalDateTime readDayTime(Input in) {
    return LocalDateTime.of(readDay(in), LocalTime.ofNanoOfDay(in.readCompactLong()));
  }

  private static final class Decimals extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (value == null || value.getClass() != BigDecimal.class) {
        return false;
      }
      BigDecimal number = (BigDecimal) value;
      out.writeCompactLong(number.scale());
      ValueCodecs.write(number.unscaledValue(), out);
      return true;
    }

    @Override
    public Object read(Input in) {
      int scale = (int) in.readCompactLong();
      int length = in.readSize();
      return length == 0
          ? BigDecimal.valueOf(in.readCompactLong(), scale)
          : new BigDecimal(new BigInteger(in.readBytes(length)), scale);
    }
  }

  private static final class BigIntegers extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (value == null || value.getClass() != BigInteger.class) {
        return false;
      }
      ValueCodecs.write((BigInteger) value, out);
      return true;
    }

    @Override
    public Object read(Input in) {
      int length = in.readSize();
      return length == 0
          ? BigInteger.valueOf(in.readCompactLong())
          : new BigInteger(in.readBytes(length));
    }
  }

  private static final class Uuids extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof UUID id)) {
        return false;
      }
      out.writeLong(id.getMostSignificantBits());
      out.writeLong(id.getLeastSignificantBits());
      return true;
    }

    @Override
    public Object read(Input in) {
      return new UUID(in.readLong(), in.readLong());
    }
  }

  private static final class Instants extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Instant time)) {
        return false;
      }
      out.writeCompactLong(time.getEpochSecond());
      out.writeCompactLong(time.getNano());
      return true;
    }

    @Override
    public Object read(Input in) {
      return Instant.ofEpochSecond(in.readCompactLong(), in.readCompactLong());
    }
  }

  private static final class Durations extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Duration time)) {
        return false;
      }
      out.writeCompactLong(time.getSeconds());
      out.writeCompactLong(time.getNano());
      return true;
    }

    @Override
    public Object read(Input in) {
      return Duration.ofSeconds(in.readCompactLong(), in.readCompactLong());
    }
  }

  private static final class Days extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof LocalDate day)) {
        return false;
      }
      ValueCodecs.write(day, out);
      return true;
    }

    @Override
    public Object read(Input in) {
      return readDay(in);
    }
  }

  private static final class Times extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof LocalTime time)) {
        return false;
      }
      out.writeCompactLong(time.toNanoOfDay());
      return true;
    }

    @Override
    public Object read(Input in) {
      return LocalTime.ofNanoOfDay(in.readCompactLong());
    }
  }

  private static final class DayTimes extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof LocalDateTime time)) {
        return false;
      }
      ValueCodecs.write(time, out);
      return true;
    }

    @Override
    public Object read(Input in) {
      return readDayTime(in);
    }
  }

  private static final class OffsetTimes extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof OffsetDateTime time)) {
        return false;
      }
      ValueCodecs.write(time.toLocalDateTime(), out);
      out.writeCompactLong(time.getOffset().getTotalSeconds());
      return true;
    }

    @Override
    public Object read(Input in) {
      return readDayTime(in).atOffset(ZoneOffset.ofTotalSeconds((int) in.readCompactLong()));
    }
  }

  private static final class ZonedTimes extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof ZonedDateTime time)) {
        return false;
      }
      ValueCodecs.write(time.toLocalDateTime(), out);
      out.writeCompactLong(time.getOffset().getTotalSeconds());
      out.writeString(time.getZone().getId());
      return true;
    }

    /** The offset tells apart the times of an hour that repeats. */
    @Override
    public Object read(Input in) {
      return ZonedDateTime.ofInstant(
          readDayTime(in),
          ZoneOffset.ofTotalSeconds((int) in.readCompactLong()),
          ZoneId.of(in.readString()));
    }
  }

  private static final class Dates extends Codec {
    private final Class<?> type;

    Dates(Class<?> type) {
      this.type = type;
    }

    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (value == null || value.getClass() != type) {
        return false;
      }
      out.writeCompactLong(((Date) value).getTime());
      if (value instanceof Timestamp time) {
        out.writeCompactLong(time.getNanos());
      }
      return true;
    }

    @Override
    public Object read(Input in) {
      long millis = in.readCompactLong();
      if (type != Timestamp.class) {
        return type == Date.class ? new Date(millis) : new java.sql.Date(millis);
      }
      Timestamp time = new Timestamp(millis);
      time.setNanos((int) in.readCompactLong());
      return time;
    }
  }
}
