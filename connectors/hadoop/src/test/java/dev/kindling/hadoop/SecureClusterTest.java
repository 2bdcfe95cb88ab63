package dev.kindling.hadoop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.Tuple2;
import dev.kindling.function.VoidFunction;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.kerby.kerberos.kerb.server.SimpleKdcServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * HDFS under Kerberos, and a node that has no ticket and gets Hadoop from each driver. The last
 * test stops the node.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SecureClusterTest {
  private static final String LOADER = "test.loader";
  private static final Predicate<String> SHIPPED =
      Pattern.compile(
              "hadoop-client-(api|runtime)|kindling-hadoop|hadoop.(target.)?(classes|main)|mysql-connector")
          .asPredicate();

  private static SimpleKdcServer kdc;
  private static MiniDFSCluster hdfs;
  private static UserGroupInformation alice;
  private static ChildJvm node;
  private static String home;
  private static int port;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    Path main = folder.resolve("node/dev/kindling/hadoop/BareNode.class");
    Files.createDirectories(main.getParent());
    Files.copy(BareNode.class.getResourceAsStream("BareNode.class"), main);
    List<String> bare = new ArrayList<>(List.of(folder.resolve("node").toString()));
    ChildJvm.CLASS_PATH.stream()
        .filter(
            SHIPPED
                .or(Pattern.compile("hadoop-(client|aws)|hadoop.(target.)?test").asPredicate())
                .negate())
        .forEach(bare::add);
    port = freePort();
    node = new ChildJvm(bare, BareNode.class, Integer.toString(port));

    File keys = folder.resolve("keytab").toFile();
    kdc = new SimpleKdcServer();
    kdc.setWorkDir(folder.toFile());
    kdc.setKdcHost("127.0.0.1");
    kdc.setKdcTcpPort(freePort());
    kdc.setAllowUdp(false);
    kdc.init();
    kdc.start();
    kdc.createAndExportPrincipals(keys, "hdfs/localhost", "HTTP/localhost", "alice");

    Configuration conf = new Configuration();
    conf.set("hadoop.security.authentication", "kerberos");
    for (String server : List.of("dfs.namenode", "dfs.datanode")) {
      conf.set(
          server + ".kerberos.principal", "hdfs/localhost@" + kdc.getKdcSetting().getKdcRealm());
      conf.set(server + ".keytab.file", keys.toString());
    }
    conf.set("dfs.web.authentication.kerberos.principal", "HTTP/localhost");
    conf.setBoolean("dfs.block.access.token.enable", true);
    conf.setBoolean("ignore.secure.ports.for.testing", true);
    UserGroupInformation.setConfiguration(conf);
    hdfs = LocalHdfs.start(conf, folder.resolve("hdfs").toFile());
    home = hdfs.getFileSystem().getUri() + "/alice";
    hdfs.getFileSystem().mkdirs(new org.apache.hadoop.fs.Path(home));
    hdfs.getFileSystem().setOwner(new org.apache.hadoop.fs.Path(home), "alice", "alice");
    alice = UserGroupInformation.loginUserFromKeytabAndReturnUGI("alice", keys.toString());
    // Opens her client with the servers' principals, which a real one finds in hdfs-site.xml.
    FileSystem unused =
        alice.doAs(
            (PrivilegedExceptionAction<FileSystem>) () -> FileSystem.get(URI.create(home), conf));
    node.awaitLine("ready");
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  @AfterAll
  static void stop() throws Exception {
    try (ChildJvm running = node;
        MiniDFSCluster servers = hdfs) {
      UserGroupInformation.setConfiguration(new Configuration());
    } finally {
      UserGroupInformation.reset();
      kdc.stop();
    }
  }

  private static KindlingContext connect() {
    KindlingConf conf =
        new KindlingConf()
            .setMaster("kindling://127.0.0.1:" + port)
            .set("kindling.scheduler.task-attempts", "1")
            .set("kindling.scheduler.suspect-after", "1m")
            .setJars(
                ChildJvm.CLASS_PATH.stream()
                    .filter(SHIPPED)
                    .filter(jar -> jar.endsWith(".jar"))
                    .toArray(String[]::new));
    return new KindlingContext(conf);
  }

  private static void asAlice(VoidFunction<KindlingContext> program) throws Exception {
    try (KindlingContext context = connect()) {
      alice.doAs(
          (PrivilegedExceptionAction<Void>)
              () -> {
                program.call(context);
                return null;
              });
    }
  }

  @Test
  void tasksUseTheDriversTokensAndTheNodeThenLetsGoOfItsClasses() throws Exception {
    asAlice(
        context -> {
          context.range(0, 10, 1, 1).saveAsTextFile(home + "/text");
          Hadoop.saveAsSequenceFile(
              context.textFile(home + "/text", 1).mapToPair(line -> new Tuple2<>(line, 1L)),
              home + "/pairs",
              String.class,
              Long.class);
          assertThat(
                  Hadoop.sequenceFile(context, home + "/pairs", String.class, Long.class, 1)
                      .count())
              .isEqualTo(10);
          context
              .range(0, 1, 1, 1)
              .foreach(
                  i -> {
                    ClassLoader loader = Thread.currentThread().getContextClassLoader();
                    if (new com.mysql.cj.jdbc.Driver().getClass().getClassLoader() != loader
                        || Configuration.class.getClassLoader() != loader) {
                      throw new IllegalStateException("The libraries were not shipped");
                    }
                    Class.forName("com.mysql.cj.jdbc.AbandonedConnectionCleanupThread");
                    System.getProperties().put(LOADER, new WeakReference<>(loader));
                  });
        });
    assertThat(
            hdfs.getFileSystem()
                .globStatus(new org.apache.hadoop.fs.Path(home + "/{text,pairs}/part*")))
        .hasSize(2)
        .allSatisfy(part -> assertThat(part.getOwner()).isEqualTo("alice"));
    try (KindlingContext next = connect()) {
      RDD<Boolean> freed =
          next.range(0, 1, 1, 1)
              .map(
                  i -> {
                    System.gc();
                    return ((WeakReference<?>) System.getProperties().get(LOADER)).get() == null;
                  });
      // A node's threads must be idle for a while before they end.
      await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofSeconds(3)).until(freed::first);
    }
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void aTaskKeepsItsFileSystemWhileItsNodeDrains() throws Exception {
    CompletableFuture<Void> stopped =
        CompletableFuture.runAsync(
            () -> {
              try {
                node.awaitLine("writing");
                node.terminate();
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    asAlice(
        context ->
            context
                .range(0, 3, 1, 1)
                .map(i -> i == 1 ? outliveHadoopsHooks() : i)
                .saveAsTextFile(home + "/drained"));
    stopped.get();
    assertThat(
            DFSTestUtil.readFile(
                hdfs.getFileSystem(), new org.apache.hadoop.fs.Path(home + "/drained/part-00000")))
        .isEqualTo("0\n1\n2\n");
    assertThat(node.awaitExit()).noneMatch(line -> line.contains("Filesystem closed"));
  }

  /** Waits until Hadoop's hooks have all run, or one of them is held back. */
  private static long outliveHadoopsHooks() {
    CountDownLatch ran = new CountDownLatch(1);
    ShutdownHookManager.get().addShutdownHook(ran::countDown, Integer.MIN_VALUE);
    System.out.println("writing");
    await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () ->
                ran.getCount() == 0
                    || Thread.getAllStackTraces().values().stream()
                        .flatMap(Arrays::stream)
                        .anyMatch(frame -> frame.getClassName().endsWith(".NodeSession")));
    return 1;
  }
}
