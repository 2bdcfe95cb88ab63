package dev.kindling.micrometer;

import dev.kindling.KindlingContext;
import dev.kindling.driver.Driver;
import dev.kindling.operator.Internals;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.HashMap;
import java.util.Map;

/**
 * Gives a registry a context's meters, all named {@code kindling.*} and tagged with {@code app},
 * the context's name. The gauges leave the registry when this or the context is closed.
 */
public final class KindlingMetrics implements MeterBinder, AutoCloseable {
  private final Driver driver;
  private final Tags tags;
  private final Map<MeterRegistry, Meters> bound = new HashMap<>();

  /** Makes meters for a context. */
  public KindlingMetrics(KindlingContext context) {
    this(context, Tags.empty());
  }

  /** Makes meters with further tags, which tell apart contexts that have the same name. */
  public KindlingMetrics(KindlingContext context, Iterable<Tag> tags) {
    this.driver = Internals.driverOf(context);
    this.tags = Tags.of("app", context.appName()).and(tags);
  }

  @Override
  public synchronized void bindTo(MeterRegistry registry) {
    driver.requireOpen();
    driver.addListener(
        bound.computeIfAbsent(registry, absent -> new Meters(driver, registry, tags)));
  }

  /** Stops measuring. Counters and timers keep their values. */
  @Override
  public synchronized void close() {
    for (Meters meters : bound.values()) {
      driver.removeListener(meters);
      meters.removeGauges();
    }
    bound.clear();
  }
}
