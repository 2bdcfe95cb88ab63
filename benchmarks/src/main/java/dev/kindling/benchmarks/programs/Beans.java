package dev.kindling.benchmarks.programs;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The applications' own classes. None is a record, so that Spark's Kryo can take them all. */
@SuppressWarnings("serial")
final class Beans {
  private Beans() {}

  static final class Trip implements Serializable {
    final String card;
    final long time;
    final String stop;
    final String route;
    final int fare;

    Trip(String line) {
      String[] cells = line.split(",", -1);
      card = cells[0];
      time = Long.parseLong(cells[1]);
      stop = cells[2];
      route = cells[3];
      fare = Integer.parseInt(cells[4]);
    }
  }

  static final class StationDay implements Serializable {
    final String station;
    final LocalDate day;

    StationDay(String station, LocalDate day) {
      this.station = station;
      this.day = day;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof StationDay that
          && station.equals(that.station)
          && day.equals(that.day);
    }

    @Override
    public int hashCode() {
      return Objects.hash(station, day);
    }
  }

  static final class LatestFirst implements Comparator<StationDay>, Serializable {
    @Override
    public int compare(StationDay left, StationDay right) {
      int byStation = left.station.compareTo(right.station);
      return byStation != 0 ? byStation : right.day.compareTo(left.day);
    }
  }

  static final class Summary implements Serializable {
    final long count;
    final double least;
    final double most;

    Summary(long count, double least, double most) {
      this.count = count;
      this.least = least;
      this.most = most;
    }

    Summary plus(Summary other) {
      return new Summary(
          count + other.count, Math.min(least, other.least), Math.max(most, other.most));
    }
  }

  enum Cover {
    BASIC,
    PARTIAL,
    FULL
  }

  static class Entity implements Serializable {
    final UUID id;
    final Instant created;

    Entity(long number) {
      id = new UUID(number, ~number);
      created = Instant.ofEpochSecond(1_700_000_000L + number);
    }
  }

  static final class Claim implements Serializable {
    final String cause;
    final BigDecimal amount;

    Claim(long number) {
      cause = "cause " + Data.pick(number, 90);
      amount = BigDecimal.valueOf(Data.pick(~number, 500_000), 2);
    }
  }

  static final class Policy extends Entity {
    final String holder;
    final Cover cover;
    final List<Claim> claims = new ArrayList<>();
    final Map<String, Integer> limits = new HashMap<>();

    Policy(long number) {
      super(number);
      holder = "policy holder number " + Data.pick(number, 60_000);
      cover = Cover.values()[(int) (number % 3)];
      for (int claim = 0; claim < number % 4; claim++) {
        claims.add(new Claim(4 * number + claim));
      }
      limits.put("theft", Data.pick(number, 9000));
      limits.put("fire", Data.pick(~number, 9000));
    }

    long exposure() {
      long sum = limits.getOrDefault("fire", 0) + id.getMostSignificantBits();
      for (Claim claim : claims) {
        sum += claim.amount.longValue() + claim.cause.length();
      }
      return cover == Cover.FULL ? sum + created.getEpochSecond() : sum;
    }
  }
}
