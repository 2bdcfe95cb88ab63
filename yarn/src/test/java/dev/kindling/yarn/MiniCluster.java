package dev.kindling.yarn;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.api.records.ApplicationId;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.NodeState;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.exceptions.YarnException;
import org.apache.hadoop.yarn.server.MiniYARNCluster;
import org.apache.hadoop.yarn.server.nodemanager.NodeManager;
import org.apache.hadoop.yarn.server.resourcemanager.scheduler.NodeType;
import org.apache.hadoop.yarn.util.Apps;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * HDFS and YARN in this JVM, on loopback, and a folder that describes them to clients. With {@code
 * -Dkerberos}, both are under Kerberos.
 */
final class MiniCluster implements AutoCloseable {
  static final String USER = "alice";

  final Path folder;
  final Path site;
  final FileSystem files;
  final YarnClient client = YarnClient.createYarnClient();
  private final @Nullable Kerberos kerberos;
  private final MiniDFSCluster hdfs;
  private final MiniYARNCluster yarn;

  MiniCluster(Path folder) throws Exception {
    this.folder = folder;
    if (System.getProperty("log.level") == null) {
      ((ch.qos.logback.classic.Logger) LoggerFactory.getLogger("org.apache.hadoop"))
          .setLevel(ch.qos.logback.classic.Level.OFF);
    }
    System.setProperty("test.build.data", folder.toString());
    Configuration conf = new YarnConfiguration();
    conf.set("hadoop.tmp.dir", folder.resolve("tmp").toString());
    for (String server : List.of("rpc", "servicerpc", "http")) {
      conf.set("dfs.namenode." + server + "-bind-host", "127.0.0.1");
    }
    for (String server : List.of("yarn.resourcemanager", "yarn.nodemanager")) {
      conf.set(server + ".bind-host", "127.0.0.1");
      conf.set(server + ".hostname", "localhost");
    }
    conf.set("yarn.scheduler.capacity.root.queues", "default");
    conf.set("yarn.scheduler.capacity.root.default.capacity", "100");
    conf.set("yarn.scheduler.capacity.maximum-am-resource-percent", "1");
    conf.set("yarn.scheduler.minimum-allocation-mb", "32");
    conf.set("yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", "200");
    conf.set("yarn.minicluster.control-resource-monitoring", "true");
    conf.set("yarn.nodemanager.disk-health-checker.enable", "false");
    conf.set("yarn.nodemanager.container-monitor.interval-ms", "1500");
    conf.set("yarn.nodemanager.vmem-check-enabled", "false");
    // Left on, it leaves the memory limit to cgroups, which there are none of here.
    conf.set("yarn.nodemanager.resource.memory.enforced", "false");
    kerberos = System.getProperty("kerberos") == null ? null : new Kerberos(folder);
    if (kerberos != null) {
      kerberos.secure(conf);
    }
    hdfs = new MiniDFSCluster.Builder(conf, folder.resolve("hdfs").toFile()).build();
    files = hdfs.getFileSystem();
    files.mkdirs(path("/user/" + USER));
    files.setOwner(path("/user/" + USER), USER, null);
    yarn = new MiniYARNCluster("kindling", 1, 1, 1);
    yarn.init(conf);
    yarn.start();
    client.init(yarn.getConfig());
    client.start();
    await()
        .atMost(YarnTest.PATIENCE)
        .until(() -> !client.getNodeReports(NodeState.RUNNING).isEmpty());
    site =
        describe(
            "site",
            Map.of(
                YarnConfiguration.RM_ADDRESS, yarn.getConfig().get(YarnConfiguration.RM_ADDRESS),
                YarnConfiguration.RM_SCHEDULER_ADDRESS,
                    yarn.getConfig().get(YarnConfiguration.RM_SCHEDULER_ADDRESS)));
  }

  /** Returns the flags for every other JVM, most of whose work is loading classes. */
  List<String> jvmFlags() {
    List<String> flags =
        new ArrayList<>(
            List.of(
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-BytecodeVerificationRemote"));
    if (kerberos != null) {
      flags.add("-Djava.security.krb5.conf=" + folder.resolve("krb5.conf"));
    }
    return flags;
  }

  /** Returns the settings for a small application. */
  Map<String, String> settings() {
    return Map.of(
        "kindling.yarn.nodes", "1",
        "kindling.yarn.node-memory", "192m",
        "kindling.yarn.driver-memory", "256m",
        "kindling.yarn.java-home", System.getProperty("java.home"),
        "kindling.yarn.java-options", String.join(" ", jvmFlags()));
  }

  /** Returns the variables that make a client {@link #USER}. */
  Map<String, String> login() {
    return kerberos == null ? Map.of("HADOOP_USER_NAME", USER) : kerberos.login();
  }

  /** Makes a folder for HADOOP_CONF_DIR. */
  Path describe(String name, Map<String, String> yarnSite) throws IOException {
    Path site = Files.createDirectory(folder.resolve(name));
    Map<String, String> core =
        new HashMap<>(kerberos == null ? Map.of() : kerberos.clientSettings());
    core.put("fs.defaultFS", files.getUri().toString());
    write(site.resolve("core-site.xml"), core);
    write(site.resolve("yarn-site.xml"), yarnSite);
    return site;
  }

  private static void write(Path file, Map<String, String> values) throws IOException {
    Configuration conf = new Configuration(false);
    values.forEach(conf::set);
    try (OutputStream out = Files.newOutputStream(file)) {
      conf.writeXml(out);
    }
  }

  static org.apache.hadoop.fs.Path path(String path) {
    return new org.apache.hadoop.fs.Path(path);
  }

  List<String> namesIn(String folder) throws IOException {
    return Arrays.stream(files.listStatus(path(folder)))
        .map(file -> file.getPath().getName())
        .toList();
  }

  ApplicationReport lastApplication() throws IOException, YarnException {
    return Collections.max(
        client.getApplications(), Comparator.comparing(ApplicationReport::getApplicationId));
  }

  /** Returns the JVMs in containers that have this main class. */
  static List<ProcessHandle> jvms(String mainClass) {
    return ProcessHandle.current()
        .descendants()
        .filter(process -> process.info().command().orElse("").endsWith("/java"))
        .filter(process -> process.info().commandLine().orElse("").contains(mainClass))
        .toList();
  }

  /** Returns how many of an application's containers met a request for their host. */
  int containersOnRequestedHosts(ApplicationId application) {
    int[][] counts =
        yarn.getResourceManager()
            .getRMContext()
            .getRMApps()
            .get(application)
            .getCurrentAppAttempt()
            .getRMAppAttemptMetrics()
            .getLocalityStatistics();
    return Arrays.stream(counts[NodeType.NODE_LOCAL.getIndex()]).sum();
  }

  /** Leaves a folder for the last application, as if its client and master had died together. */
  void leaveStaleFolder() throws IOException, YarnException {
    org.apache.hadoop.fs.Path staging = path("/user/" + USER + "/.kindling");
    if (files.exists(staging)
        && Apps.isApplicationFinalState(lastApplication().getYarnApplicationState())) {
      org.apache.hadoop.fs.Path stale = staging.suffix("/" + lastApplication().getApplicationId());
      files.mkdirs(stale);
      files.setOwner(stale, USER, null);
    }
  }

  int containers() {
    return yarn.getResourceManager()
        .getResourceScheduler()
        .getRootQueueMetrics()
        .getAllocatedContainers();
  }

  /** Returns the files with such a name in the folders of running applications. */
  List<Path> localFiles(String name) throws IOException {
    return find("yarn.nodemanager.local-dirs", name);
  }

  List<Path> logs() throws IOException {
    return find("yarn.nodemanager.log-dirs", ".*");
  }

  private List<Path> find(String setting, String name) throws IOException {
    NodeManager manager = yarn.getNodeManager(0);
    try (Stream<Path> all = Files.walk(Path.of(manager.getConfig().get(setting)))) {
      return all.filter(file -> Files.isRegularFile(file) && file.toFile().getName().matches(name))
          .toList();
    }
  }

  @Override
  public void close() throws Exception {
    try (kerberos;
        hdfs;
        yarn) {
      client.stop();
    }
  }
}
