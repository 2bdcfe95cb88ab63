package dev.kindling.yarn;

import static dev.kindling.yarn.MiniCluster.path;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.hadoop.yarn.api.records.FinalApplicationStatus.FAILED;
import static org.apache.hadoop.yarn.api.records.FinalApplicationStatus.KILLED;
import static org.apache.hadoop.yarn.api.records.FinalApplicationStatus.SUCCEEDED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.KindlingException;
import dev.kindling.yarn.client.HadoopSite;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.FinalApplicationStatus;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Applications on one shared cluster. Each test ends by showing that nothing is left of its own.
 */
class YarnTest {
  static final Duration PATIENCE = Duration.ofMinutes(3);

  private static final String HOME = "/user/" + MiniCluster.USER;
  private static final String NODE = "ContainerNode";
  private static final Map<String, Long> COUNTS = new TreeMap<>();
  private static MiniCluster cluster;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    cluster = new MiniCluster(folder);
    try (OutputStream out = new BufferedOutputStream(cluster.files.create(path("/words")))) {
      for (long i = 1; i <= 30_000; i++) {
        String word = "é" + i * i % 1009;
        COUNTS.merge(word, 1L, Long::sum);
        out.write((word + (i % 10 == 0 ? "\n" : " ")).getBytes(UTF_8));
      }
    }
  }

  @AfterAll
  static void stop() throws Exception {
    cluster.close();
  }

  @AfterEach
  void nothingIsLeft() throws IOException {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> {
              assertThat(cluster.containers()).isZero();
              assertThat(MiniCluster.jvms("dev.kindling")).isEmpty();
            });
    for (String user : cluster.namesIn("/user")) {
      String staging = "/user/" + user + "/.kindling";
      if (cluster.files.exists(path(staging))) {
        assertThat(cluster.namesIn(staging))
            .hasSizeLessThan(2)
            .allMatch(name -> name.matches("kindling-.*\\.zip"));
        assertThat(cluster.files.getFileStatus(path(staging)).getPermission())
            .hasToString("rwx------");
      }
    }
  }

  /** Starts a context in this JVM, which finds the cluster on its thread's class path. */
  private static KindlingContext context(Path site, String... settings) throws IOException {
    KindlingConf conf = new KindlingConf();
    cluster.settings().forEach(conf::set);
    for (int i = 0; i < settings.length; i += 2) {
      conf.set("kindling." + settings[i], settings[i + 1]);
    }
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    Thread.currentThread()
        .setContextClassLoader(new URLClassLoader(new URL[] {site.toUri().toURL()}, before));
    try {
      return new KindlingContext("yarn", "in process", conf);
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  private static ApplicationReport ended(FinalApplicationStatus status) throws Exception {
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                cluster.lastApplication().getFinalApplicationStatus()
                    != FinalApplicationStatus.UNDEFINED);
    ApplicationReport report = cluster.lastApplication();
    assertThat(report.getFinalApplicationStatus()).as(report.getDiagnostics()).isEqualTo(status);
    return report;
  }

  private static Command count(String name, Path marker, String... options) throws Exception {
    String hdfs = cluster.files.getUri().toString();
    return new Command(
        cluster,
        List.of(options),
        "count",
        hdfs + "/words",
        hdfs + HOME + "/" + name,
        marker.toString());
  }

  private static void assertCounted(String name) throws IOException {
    List<String> lines = new ArrayList<>();
    for (FileStatus part : cluster.files.globStatus(path(HOME + "/" + name + "/part-*"))) {
      assertThat(part.getOwner()).isEqualTo(MiniCluster.USER);
      try (InputStream in = cluster.files.open(part.getPath())) {
        lines.addAll(new String(in.readAllBytes(), UTF_8).lines().toList());
      }
    }
    assertThat(lines.stream().sorted())
        .containsExactlyElementsOf(
            COUNTS.entrySet().stream()
                .map(count -> count.getKey() + " " + count.getValue())
                .sorted()
                .toList());
  }

  @Test
  void clientModeStaysExactThroughAKilledContainer(@TempDir Path folder) throws Exception {
    Path marker = folder.resolve("died");
    try (Command submit =
        count("client", marker, "--executor-memory", "200m", "--queue", "default")) {
      submit.awaitExit(0);
      assertThat(marker).exists();
      assertThat(submit.output()).contains("ended with status 137. YARN says:");
    }
    assertCounted("client");
    assertThat(ended(SUCCEEDED).getUser()).startsWith(MiniCluster.USER);
  }

  @Test
  void clusterModeRunsASparkJarAndBringsBackItsReport(@TempDir Path folder) throws Exception {
    Path report = folder.resolve("report.html");
    String hdfs = cluster.files.getUri().toString();
    try (Command submit =
        new Command(
            cluster,
            List.of("--deploy-mode", "cluster", "--report", report.toString()),
            Command.sparkJar(folder),
            "SparkCount",
            hdfs + "/words",
            hdfs + HOME + "/cluster")) {
      submit.awaitExit(0);
    }
    assertCounted("cluster");
    ended(SUCCEEDED);
    assertThat(report).content().contains("saveAsTextFile at SparkCount.java");
  }

  @Test
  void clusterModeEndsAsItsProgramDoes(@TempDir Path folder) throws Exception {
    String text = "a \"b\" $HOME `c` {{PWD}} \\ #";
    List<String> options =
        List.of(
            "--deploy-mode",
            "cluster",
            "--conf",
            "own.value=" + text,
            "--files",
            Files.writeString(folder.resolve("my file"), "!") + "#mark");
    try (Command submit = new Command(cluster, options, "exit", text)) {
      submit.awaitExit(3);
      assertThat(submit.output()).contains("Leaving with " + text + text + "!");
    }
    assertThat(ended(FAILED).getDiagnostics()).contains("status 3");
  }

  @Test
  void clientModeEndsAsItsProgramDoesAfterItsContextHasClosed() throws Exception {
    try (Command submit = new Command(cluster, List.of(), "close-then-exit")) {
      submit.awaitExit(5);
    }
    assertThat(ended(FAILED).getDiagnostics()).contains("status 5");
  }

  @Test
  void anInterruptedClientFreesEverythingAndItsKeyWasShownNowhere() throws Exception {
    try (Command submit = new Command(cluster, List.of(), "hang")) {
      submit.awaitOutput("The context is up.");
      List<Path> passwords = cluster.localFiles("password");
      assertThat(passwords).hasSize(2);
      for (Path password : passwords) {
        assertThat(Files.getPosixFilePermissions(password.getParent()))
            .isEqualTo(PosixFilePermissions.fromString("rwx------"));
      }
      String password = Files.readString(passwords.get(0)).strip();
      List<String> shown = new ArrayList<>(List.of(submit.output()));
      MiniCluster.jvms("").forEach(jvm -> shown.add(jvm.info().commandLine().orElse("")));
      for (Path log : cluster.logs()) {
        shown.add(Files.readString(log));
      }
      assertThat(shown)
          .anyMatch(text -> text.contains(NODE))
          .noneMatch(text -> text.contains(password));
      assertThat(cluster.lastApplication().getOriginalTrackingUrl()).doesNotContain("http");

      submit.process.destroy();
      submit.awaitExit(143);
    }
    ended(KILLED);
  }

  @Test
  void anInterruptInClusterModeKillsTheApplication(@TempDir Path folder) throws Exception {
    Path began = folder.resolve("began");
    try (Command submit =
        new Command(cluster, List.of("--deploy-mode", "cluster"), "wait", began.toString())) {
      await().atMost(PATIENCE).until(() -> Files.exists(began));
      submit.process.destroy();
      submit.awaitExit(143);
    }
    ended(KILLED);
  }

  @Test
  void aDeadClientFreesEverything() throws Exception {
    try (Command submit = new Command(cluster, List.of(), "hang")) {
      submit.awaitOutput("The context is up.");
    }
    assertThat(ended(FAILED).getDiagnostics()).contains("The client died");
  }

  @Test
  void aContextGrowsWhileTasksWaitAndShrinksWhenIdle(@TempDir Path folder) throws Exception {
    try (KindlingContext sc =
        context(
            cluster.site,
            "yarn.min-nodes",
            "1",
            "yarn.max-nodes",
            "2",
            "yarn.idle-timeout",
            "2s",
            "yarn.publish-page",
            "true",
            "ui.port",
            "0")) {
      assertThat(MiniCluster.jvms(NODE)).hasSize(1);
      File computed = folder.toFile();
      // Neither task ends before both have begun, for which one node is not enough.
      RDD<Long> cached =
          sc.textFile(cluster.files.getUri() + "/words", 2)
              .glom()
              .map(
                  lines -> {
                    File.createTempFile("task", "", computed);
                    while (computed.list().length < 2) {
                      Thread.sleep(50);
                    }
                    return ProcessHandle.current().pid();
                  })
              .cache();
      List<Long> nodes = cached.collect();
      assertThat(nodes).hasSize(2).doesNotHaveDuplicates();
      assertThat(cluster.containersOnRequestedHosts(cluster.lastApplication().getApplicationId()))
          .isOne();

      await().atMost(PATIENCE).until(() -> cluster.containers() == 2);
      assertThat(MiniCluster.jvms(NODE)).hasSize(1);
      assertThat(cached.collect()).isEqualTo(nodes);
      assertThat(computed.list()).hasSize(2);

      URI page = URI.create(cluster.lastApplication().getOriginalTrackingUrl() + "/api/context");
      HttpRequest request = HttpRequest.newBuilder(page).build();
      assertThat(
              HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body())
          .contains("in process");
    }
    ended(SUCCEEDED);
  }

  @Test
  void aContainerKilledForItsMemoryIsExplained() throws Exception {
    assertThatThrownBy(
            () -> {
              try (KindlingContext sc =
                  context(
                      cluster.site,
                      "yarn.node-memory",
                      "64m",
                      "yarn.memory-overhead",
                      "1m",
                      "yarn.node-failures",
                      "1")) {
                sc.range(0, 1, 1, 1).foreach(number -> new CountDownLatch(1).await());
              }
            })
        .isInstanceOf(KindlingException.class)
        .hasMessageContainingAll(
            "kindling.yarn.memory-overhead", "beyond the 'PHYSICAL' memory limit");
    assertThat(ended(FAILED).getDiagnostics()).contains("memory limit");
  }

  @Test
  void whatYarnCannotDoIsRefusedInItsOwnWords() throws Exception {
    assertThatThrownBy(() -> context(cluster.site, "yarn.node-memory", "6g"))
        .hasMessageContainingAll("6758 MB", "<memory:4096", "--executor-memory");
    assertThatThrownBy(() -> context(cluster.site, "yarn.node-cores", "99"))
        .hasMessageContaining("99 cores");
    assertThatThrownBy(() -> context(cluster.site, "yarn.java-home", "/opt/$(id)"))
        .hasMessageContaining("through a shell");
    assertThatThrownBy(() -> context(cluster.site, "yarn.files", cluster.folder + "/absent"))
        .hasMessageContaining("absent (--files) does not exist");
    assertThatThrownBy(() -> context(cluster.site, "yarn.queue", "nowhere"))
        .isInstanceOf(KindlingException.class)
        .hasMessageContaining("unknown queue: nowhere");
  }

  @Test
  void aResourceManagerThatIsDownOrUnnamedIsExplained(@TempDir Path empty) throws Exception {
    // Bound and not listening, so that it is nobody else's, and refuses.
    try (Socket closed = new Socket()) {
      closed.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String address = "127.0.0.1:" + closed.getLocalPort();
      Path site = cluster.describe("down", Map.of(YarnConfiguration.RM_ADDRESS, address));
      assertThatThrownBy(() -> context(site, "yarn.connect-timeout", "200ms"))
          .isInstanceOf(KindlingException.class)
          .hasMessageContainingAll("resource manager at " + address, "Connection refused");
    }
    assertThatThrownBy(
            () ->
                HadoopSite.find(
                    Map.of("HADOOP_CONF_DIR", empty.toString()),
                    new URLClassLoader(new URL[0], null)))
        .hasMessageContainingAll("yarn-site.xml", empty.toString());
  }
}
