package dev.kindling.hbase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.FutureAction;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.CompareOperator;
import org.apache.hadoop.hbase.HBaseConfiguration;
import org.apache.hadoop.hbase.HConstants;
import org.apache.hadoop.hbase.LocalHBaseCluster;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.client.Admin;
import org.apache.hadoop.hbase.client.ColumnFamilyDescriptorBuilder;
import org.apache.hadoop.hbase.client.Connection;
import org.apache.hadoop.hbase.client.ConnectionFactory;
import org.apache.hadoop.hbase.client.Put;
import org.apache.hadoop.hbase.client.RegionLocator;
import org.apache.hadoop.hbase.client.Scan;
import org.apache.hadoop.hbase.client.TableDescriptorBuilder;
import org.apache.hadoop.hbase.filter.RowFilter;
import org.apache.hadoop.hbase.filter.SubstringComparator;
import org.apache.hadoop.hbase.util.Bytes;
import org.apache.hadoop.hbase.zookeeper.MiniZooKeeperCluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The first test sees the table as it was filled, and the last stops the servers. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class HBaseTest {
  private static final byte[] FAMILY = {'f'};
  private static final TableName TABLE = TableName.valueOf("notes");
  private static final int ROWS = 100_000;

  private static MiniZooKeeperCluster zooKeeper;
  private static LocalHBaseCluster servers;
  private static Connection connection;
  private static String quorum;
  private static HBase hbase;
  private static KindlingContext sc;

  @BeforeAll
  static void start(@TempDir File folder) throws Exception {
    Configuration conf = HBaseConfiguration.create();
    Map.of(
            "hbase.tmp.dir",
            folder.toString(),
            "hadoop.tmp.dir",
            folder.toString(),
            "hbase.rootdir",
            folder.toURI() + "root",
            "hbase.unsafe.stream.capability.enforce",
            "false",
            "hbase.status.published",
            "false",
            "hbase.master.wait.on.regionservers.mintostart",
            "1",
            "hbase.master.wait.on.regionservers.maxtostart",
            "1",
            "hbase.master.hostname",
            "localhost",
            "hbase.unsafe.regionserver.hostname",
            "localhost",
            "hbase.master.start.timeout.localHBaseCluster",
            "240000")
        .forEach(conf::set);
    for (String server : List.of("hbase.master", "hbase.regionserver")) {
      conf.setInt(server + ".port", 0);
      conf.setInt(server + ".info.port", -1);
      conf.set(server + ".ipc.address", "127.0.0.1");
    }
    conf.set("hbase.wal.provider", "filesystem");
    zooKeeper = new MiniZooKeeperCluster(conf);
    int port = zooKeeper.startup(new File(folder, "zookeeper"));
    quorum = "127.0.0.1:" + port;
    conf.set(HConstants.ZOOKEEPER_QUORUM, "127.0.0.1");
    conf.setInt(HConstants.ZOOKEEPER_CLIENT_PORT, port);
    servers = new LocalHBaseCluster(conf, 1);
    servers.startup();
    connection = ConnectionFactory.createConnection(conf);
    try (Admin admin = connection.getAdmin()) {
      admin.createTable(
          TableDescriptorBuilder.newBuilder(TABLE)
              .setColumnFamily(ColumnFamilyDescriptorBuilder.of(FAMILY))
              .build(),
          new byte[][] {key(25_000), key(50_000), key(75_000), {(byte) 0xF0}});
    }
    hbase = HBase.at(quorum);
    sc = new KindlingContext("local[2]", "hbase");
    write(sc, 0, ROWS);
  }

  @AfterAll
  static void stop() throws IOException {
    sc.close();
    connection.close();
    stopServers();
  }

  private static void stopServers() throws IOException {
    if (servers != null) {
      servers.shutdown();
      servers.join();
      zooKeeper.shutdown();
      servers = null;
    }
  }

  private static byte[] key(long number) {
    return Bytes.toBytes(Long.toString(1_000_000 + number));
  }

  private static Put row(long number) {
    return new Put(key(number)).addColumn(FAMILY, FAMILY, Bytes.toBytes(number));
  }

  private static void write(KindlingContext context, long from, long until) {
    hbase.put(context.range(from, until, 1, 3), "notes", HBaseTest::row);
  }

  private static RDD<Long> read(KindlingContext context, Scan scan) {
    return hbase.scan(context, "notes", scan, row -> Bytes.toLong(row.value()));
  }

  private static List<Long> numbers(long from, long until) {
    return LongStream.range(from, until).boxed().toList();
  }

  @Test
  @Order(1)
  void manyRowsRoundTripWithAPartitionForEachRegion() {
    RDD<Long> all = read(sc, new Scan());
    assertThat(all.collect()).isEqualTo(numbers(0, ROWS));
    assertThat(all.glom().map(List::size).collect())
        .containsExactly(25_000, 25_000, 25_000, 25_000, 0);
    assertThat(all.take(2)).containsExactly(0L, 1L);
  }

  @ParameterizedTest
  @CsvSource({
    "24998,true,25002,false,2",
    "25000,true,25002,true,1",
    "25000,false,25002,false,1",
    "24998,false,25000,true,2",
    "24998,true,25000,false,1",
    "25000,true,25000,true,1",
    "7,true,7,false,1"
  })
  void boundsHoldAtTheEdgesOfRegions(
      long start, boolean withStart, long stop, boolean withStop, int partitions) {
    RDD<Long> rows =
        read(sc, new Scan().withStartRow(key(start), withStart).withStopRow(key(stop), withStop));
    assertThat(rows.collect())
        .isEqualTo(numbers(withStart ? start : start + 1, withStop ? stop + 1 : stop));
    assertThat(rows.getNumPartitions()).isEqualTo(partitions);
  }

  @Test
  void filtersReachTheServers() {
    assertThat(
            read(
                    sc,
                    new Scan()
                        .setFilter(
                            new RowFilter(CompareOperator.EQUAL, new SubstringComparator("99999"))))
                .collect())
        .containsExactly(99_999L);
  }

  @Test
  void aRegionThatSplitsAfterListingLosesNothing() throws Exception {
    RDD<Long> rows = read(sc, new Scan().withStartRow(key(59_000)).withStopRow(key(61_000)));
    assertThat(rows.getNumPartitions()).isEqualTo(1);
    try (Admin admin = connection.getAdmin();
        RegionLocator locator = connection.getRegionLocator(TABLE)) {
      admin
          .splitRegionAsync(
              locator.getRegionLocation(key(60_000)).getRegion().getRegionName(), key(60_000))
          .get();
      assertThat(admin.getRegions(TABLE)).hasSize(6);
    }
    assertThat(rows.collect()).isEqualTo(numbers(59_000, 61_000));
  }

  /** Pauses are a tenth of the usual, at which 14 retries last 108 s. */
  @Test
  void jobsOutlastARegionThatIsAwayForLongerThanItTakesToNoticeADeadServer() throws Exception {
    Configuration quick = HBaseConfiguration.create();
    quick.set(HConstants.ZOOKEEPER_QUORUM, quorum);
    quick.setInt(HConstants.HBASE_CLIENT_PAUSE, 10);
    HBase usual = HBase.at(quick);
    quick.setInt(HConstants.HBASE_CLIENT_RETRIES_NUMBER, 14);
    Scan first = new Scan().withStopRow(key(3));
    try (KindlingContext wide = new KindlingContext("local[3]", "outage");
        Admin admin = connection.getAdmin();
        RegionLocator locator = connection.getRegionLocator(TABLE)) {
      byte[] region = locator.getRegionLocation(key(0)).getRegion().getRegionName();
      admin.unassign(region);
      FutureAction<Long> reading = usual.scan(wide, "notes", first, row -> 1).countAsync();
      CompletableFuture<Void> writing =
          CompletableFuture.runAsync(
              () -> usual.put(wide.range(0, 3, 1, 1), "notes", HBaseTest::row));
      try {
        assertThatThrownBy(() -> HBase.at(quick).scan(wide, "notes", first, row -> 1).count())
            .hasMessageContaining("Cannot read the table");
      } finally {
        admin.assign(region);
      }
      assertThat(reading.get()).isEqualTo(3);
      writing.get();
    }
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> hbase.scan(sc, "none", new Scan(), row -> 1).count())
        .hasMessageContainingAll("none", "does not exist");
    assertThatThrownBy(() -> hbase.put(sc.range(0, 1), "none", HBaseTest::row))
        .hasMessageContainingAll("none", "does not exist");
    assertThatThrownBy(
            () ->
                hbase.put(
                    sc.range(0, 1),
                    "notes",
                    i -> new Put(key(i)).addColumn(key(0), FAMILY, FAMILY)))
        .hasMessageContaining("NoSuchColumnFamily");
    assertThatThrownBy(() -> read(sc, new Scan().setLimit(5))).hasMessageContaining("take");
  }

  @Test
  void worksOnACluster() {
    try (KindlingContext cluster = new KindlingContext("local-cluster[2,1,512]", "hbase")) {
      write(cluster, ROWS, ROWS + 100);
      assertThat(read(cluster, new Scan().withStartRow(key(ROWS))).collect())
          .isEqualTo(numbers(ROWS, ROWS + 100));
    }
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void aClusterThatGoesDownIsNamed() throws IOException {
    Configuration hasty = HBaseConfiguration.create();
    hasty.set(HConstants.ZOOKEEPER_QUORUM, quorum);
    hasty.setInt(HConstants.HBASE_CLIENT_RETRIES_NUMBER, 1);
    hasty.setInt("zookeeper.recovery.retry", 0);
    RDD<Integer> listed = HBase.at(hasty).scan(sc, "notes", new Scan(), row -> 1);
    assertThat(listed.getNumPartitions()).isGreaterThan(1);
    stopServers();
    assertThatThrownBy(listed::count)
        .hasMessageContainingAll("Cannot read the table notes of HBase at " + quorum, "is up");
    assertThatThrownBy(() -> HBase.at(hasty).scan(sc, "notes", new Scan(), row -> 1).count())
        .hasMessageContainingAll(quorum, "is up");
    assertThatThrownBy(() -> HBase.at(hasty).put(sc.range(0, 1), "notes", HBaseTest::row))
        .hasMessageContainingAll("Cannot write to the table notes", "is up");
  }
}
