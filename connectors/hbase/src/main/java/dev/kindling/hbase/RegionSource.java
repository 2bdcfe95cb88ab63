package dev.kindling.hbase;

import dev.kindling.core.Source;
import dev.kindling.core.TaskContext;
import dev.kindling.function.Function;
import dev.kindling.util.ComputingIterator;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.hadoop.hbase.HRegionLocation;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.TableNotFoundException;
import org.apache.hadoop.hbase.client.Connection;
import org.apache.hadoop.hbase.client.RegionInfo;
import org.apache.hadoop.hbase.client.RegionLocator;
import org.apache.hadoop.hbase.client.Result;
import org.apache.hadoop.hbase.client.ResultScanner;
import org.apache.hadoop.hbase.client.Scan;
import org.apache.hadoop.hbase.shaded.protobuf.ProtobufUtil;
import org.apache.hadoop.hbase.shaded.protobuf.generated.ClientProtos;
import org.jspecify.annotations.Nullable;

/**
 * A scan, cut at the first keys of the regions. A partition is a range of keys, so it stays right
 * when regions split, merge or move.
 */
record RegionSource<T>(
    ConnectionSettings address, String table, byte[] encodedScan, Function<Result, T> mapper)
    implements Source<RegionSource.KeyRange, T> {
  /** The keys from one cut up to the next. Where a cut is null, the scan's own bound holds. */
  record KeyRange(byte @Nullable [] from, byte @Nullable [] until, List<String> hosts)
      implements Serializable {}

  private Scan scan() throws IOException {
    return ProtobufUtil.toScan(ClientProtos.Scan.parseFrom(encodedScan));
  }

  @Override
  public List<KeyRange> partitions() {
    TableName name = TableName.valueOf(table);
    try (Connection connection = address.connect();
        RegionLocator locator = connection.getRegionLocator(name)) {
      NavigableMap<byte[], List<String>> regions = new TreeMap<>(Arrays::compareUnsigned);
      for (HRegionLocation region : locator.getAllRegionLocations()) {
        if (region != null && region.getRegion().getReplicaId() == RegionInfo.DEFAULT_REPLICA_ID) {
          regions.put(
              region.getRegion().getStartKey(),
              region.getServerName() == null ? List.of() : List.of(region.getHostname()));
        }
      }
      // A table that does not exist has no regions, and would pass for an empty one.
      if (regions.isEmpty()) {
        throw new TableNotFoundException(name);
      }
      return ranges(scan(), regions);
    } catch (IOException e) {
      throw address.failure("read", table, e);
    }
  }

  private static List<KeyRange> ranges(Scan scan, NavigableMap<byte[], List<String>> regions) {
    List<KeyRange> ranges = new ArrayList<>();
    Map.Entry<byte[], List<String>> first = regions.floorEntry(scan.getStartRow());
    List<String> hosts = first == null ? List.of() : first.getValue();
    byte[] from = null;
    for (Map.Entry<byte[], List<String>> next :
        regions.tailMap(scan.getStartRow(), false).entrySet()) {
      int order =
          scan.getStopRow().length == 0
              ? -1
              : Arrays.compareUnsigned(next.getKey(), scan.getStopRow());
      if (order > 0 || (order == 0 && !scan.includeStopRow())) {
        break;
      }
      ranges.add(new KeyRange(from, next.getKey(), hosts));
      from = next.getKey();
      hosts = next.getValue();
    }
    ranges.add(new KeyRange(from, null, hosts));
    return ranges;
  }

  @Override
  public List<String> preferredLocations(KeyRange range) {
    return range.hosts();
  }

  @Override
  public Iterator<T> compute(KeyRange range, TaskContext task) {
    try {
      Scan scan = scan();
      if (range.from() != null) {
        scan.withStartRow(range.from(), true);
      }
      if (range.until() != null) {
        scan.withStopRow(range.until(), false);
      }
      return new Rows(address.connect(), scan);
    } catch (IOException e) {
      throw address.failure("read", table, e);
    }
  }

  private final class Rows extends ComputingIterator<T> implements AutoCloseable {
    private final Connection connection;
    private final Scan scan;
    private @Nullable ResultScanner scanner;

    Rows(Connection connection, Scan scan) {
      this.connection = connection;
      this.scan = scan;
    }

    @Override
    protected boolean advance() throws Exception {
      Result row;
      try {
        if (scanner == null) {
          scanner = connection.getTable(TableName.valueOf(table)).getScanner(scan);
        }
        do {
          row = scanner.next();
        } while (row != null && row.isCursor());
        if (row == null) {
          close();
        }
      } catch (IOException e) {
        throw address.failure("read", table, e);
      }
      return row != null && emit(mapper.call(row));
    }

    @Override
    public void close() throws IOException {
      try (connection) {
        if (scanner != null) {
          scanner.close();
        }
      }
    }
  }
}
