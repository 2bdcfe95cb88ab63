package dev.kindling.yarn.container;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Text;
import org.apache.hadoop.yarn.api.records.Resource;

/** What one container is asked for with: its heap, room beyond that, and cores. */
public record ContainerSize(long heapMegabytes, long megabytes, int cores, String use) {
  private static final long LEAST_OVERHEAD = 384;
  private static final long MASTER_HEAP = 192;

  /** The application master's own JVM, with all that it needs beyond its heap. */
  private static final long MASTER = 512;

  public static ContainerSize ofNode(Settings settings) {
    long heap = toMegabytes(settings.get(Setting.YARN_NODE_MEMORY));
    return new ContainerSize(
        heap, heap + overhead(settings, heap), settings.get(Setting.YARN_NODE_CORES), "A node");
  }

  /** In cluster mode, the driver's JVM shares this container. */
  public static ContainerSize ofMaster(Settings settings, boolean withDriver) {
    long driver = driverHeap(settings);
    return withDriver
        ? new ContainerSize(
            MASTER_HEAP, MASTER + driver + overhead(settings, driver), 1, "The driver")
        : new ContainerSize(MASTER_HEAP, MASTER, 1, "The application master");
  }

  public static long driverHeap(Settings settings) {
    return toMegabytes(settings.get(Setting.YARN_DRIVER_MEMORY));
  }

  private static long overhead(Settings settings, long heap) {
    long given = settings.get(Setting.YARN_MEMORY_OVERHEAD);
    return given > 0 ? toMegabytes(given) : Math.max(LEAST_OVERHEAD, heap / 10);
  }

  private static long toMegabytes(long bytes) {
    return -Math.floorDiv(-bytes, 1 << 20);
  }

  public Resource toResource() {
    return Resource.newInstance(megabytes, cores);
  }

  /** Refuses a size that YARN would refuse, or would keep waiting for ever. */
  public void requireWithin(Resource largest) {
    if (megabytes > largest.getMemorySize() || cores > largest.getVirtualCores()) {
      throw new KindlingException(
          use
              + " needs a container of "
              + megabytes
              + " MB, overhead included, and "
              + Text.count(cores, "core")
              + ", but the largest that YARN can give is "
              + largest
              + ". Ask for less with --executor-memory, --executor-cores or "
              + Setting.YARN_DRIVER_MEMORY
              + ", or"
              + " raise yarn.scheduler.maximum-allocation-* and yarn.nodemanager.resource.*.");
    }
  }
}
