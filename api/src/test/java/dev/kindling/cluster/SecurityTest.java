package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.cluster.blocks.BlockService;
import dev.kindling.cluster.tls.Certificates;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.cluster.transport.BulkClient;
import dev.kindling.driver.Driver;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.operator.Internals;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.RddId;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.StoreAddress;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecurityTest {
  /**
   * Reserved for documentation. Nothing is bound to it or sent to it: the settings are refused
   * first.
   */
  private static final String ELSEWHERE = "192.0.2.1";

  @TempDir static Path folder;
  private static Map<String, String> trusted;
  private static Map<String, String> foreign;

  @BeforeAll
  static void makeCertificates() {
    Certificates.create(folder.resolve("ours"));
    Certificates.create(folder.resolve("theirs"));
    trusted = Map.of(Setting.TLS_FOLDER.key(), folder.resolve("ours").toString());
    foreign = Map.of(Setting.TLS_FOLDER.key(), folder.resolve("theirs").toString());
  }

  private static ClusterSecurity security(String... keysAndValues) {
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      values.put(keysAndValues[i], keysAndValues[i + 1]);
    }
    return new ClusterSecurity(Settings.load(values));
  }

  @Test
  void listeningBeyondLoopbackNeedsTlsOrConsent() {
    String host = Setting.HOST.key();

    assertThat(security().host().isLoopbackAddress()).isTrue();
    assertThatThrownBy(() -> security(host, ELSEWHERE))
        .hasMessageContaining(Setting.TLS_FOLDER.key())
        .hasMessageContaining(Setting.ALLOW_INSECURE.key());
    assertThat(security(host, ELSEWHERE, Setting.ALLOW_INSECURE.key(), "true").endpoint(1).host())
        .isEqualTo(ELSEWHERE);
    assertThat(
            security(host, ELSEWHERE, Setting.TLS_FOLDER.key(), folder.resolve("ours").toString())
                .artery(1)
                .getString("akka.remote.artery.transport"))
        .isEqualTo("tls-tcp");
    assertThatThrownBy(() -> security(host, "0.0.0.0", Setting.ALLOW_INSECURE.key(), "true"))
        .hasMessageContaining("nobody can reach");
    assertThatThrownBy(() -> security().resolve(List.of(new Endpoint(ELSEWHERE, 1))))
        .hasMessageContaining(host);
  }

  @Test
  void anAdvertisedAddressIsWhatOthersAreToldAndNeedsTlsOrConsentToo() {
    String outside = Setting.ADVERTISED_HOST.key();
    assertThatThrownBy(() -> security(outside, ELSEWHERE))
        .hasMessageContaining(Setting.TLS_FOLDER.key());
    ClusterSecurity behindNat =
        security(
            Setting.HOST.key(),
            "0.0.0.0",
            outside,
            ELSEWHERE,
            Setting.ADVERTISED_PORT.key(),
            "2",
            Setting.ALLOW_INSECURE.key(),
            "true");
    assertThat(behindNat.actorEndpoint(1)).isEqualTo(new Endpoint(ELSEWHERE, 2));
    assertThat(behindNat.artery(1).getInt("akka.remote.artery.bind.port")).isEqualTo(1);
  }

  @Test
  void certificatesArePrivateAndNeverReplaced() throws IOException {
    assertThat(
            java.nio.file.attribute.PosixFilePermissions.toString(
                Files.getPosixFilePermissions(folder.resolve("ours"))))
        .isEqualTo("rwx------");
    assertThatThrownBy(() -> Certificates.create(folder.resolve("ours")))
        .hasMessageContaining("already exists");
    assertThatThrownBy(
            () -> security(Setting.TLS_FOLDER.key(), folder.resolve("absent").toString()))
        .hasMessageContaining("absent")
        .hasMessageContaining(Setting.TLS_FOLDER.key());
  }

  /** Returns the pages of a cached block, as a process with these settings gets them. */
  private static byte[] fetch(Map<String, String> settings, StoreAddress store, BlockGroup group)
      throws IOException {
    Serialization serialization =
        new Serialization(new Classes(SecurityTest.class.getClassLoader()), id -> null);
    try (BulkClient client =
        new BulkClient(new ClusterSecurity(Settings.load(settings)), TestCluster.PATIENCE)) {
      return client.call(
          store.endpoint(),
          silence -> silence.compareTo(TestCluster.PATIENCE) < 0,
          connection -> {
            connection.writeObject(
                new BlockService.Fetch(store.id(), group, new int[] {0}, 0), serialization);
            connection.flush();
            connection.readObject(serialization);
            return connection.readPage();
          });
    }
  }

  @Test
  void onlyPeersWithTheCertificateGetAnswersOrBlocks() throws Exception {
    try (TestCluster cluster =
        new TestCluster(Files.createDirectory(folder.resolve("nodes")), trusted)) {
      cluster.grow(2);
      try (KindlingContext sc = cluster.connect()) {
        assertThat(sc.range(0, 100_000, 1, 4).repartition(3).reduce(Long::sum))
            .isEqualTo(4_999_950_000L);
        RDD<Long> cached = sc.range(0, 10, 1, 1).cache();
        cached.count();
        Driver driver = Internals.driverOf(sc);
        StoreAddress holder = driver.registry().holders(new RddId(cached.id()), 0).get(0);
        BlockGroup group = BlockGroup.of(driver.id(), new RddId(cached.id()));
        List<Endpoint> seeds = ((Master.Remote) Master.parse(cluster.master())).seeds();
        List<CompletableFuture<?>> strangers =
            Stream.of(Map.<String, String>of(), foreign)
                .<CompletableFuture<?>>map(
                    settings ->
                        CompletableFuture.runAsync(
                            () -> ClusterStatus.of(Settings.load(settings), seeds),
                            work -> new Thread(work).start()))
                .toList();

        assertThat(fetch(trusted, holder, group)).isNotEmpty();
        assertThatThrownBy(() -> fetch(Map.of(), holder, group)).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> fetch(foreign, holder, group)).isInstanceOf(IOException.class);
        assertThatThrownBy(strangers.get(0)::join)
            .hasMessageContaining("No node answers")
            .hasMessageContaining("this process has no certificate");
        assertThatThrownBy(strangers.get(1)::join)
            .hasMessageContaining("No node answers")
            .hasMessageContaining("has another certificate");
        for (Endpoint listener :
            List.of(holder.endpoint(), seeds.get(0), driver.backend().endpoint())) {
          assertRefusesAnonymousTls(listener);
        }
      }
    }
  }

  /**
   * A client that trusts the node but shows no certificate itself, which one-way TLS would let in.
   */
  private static void assertRefusesAnonymousTls(Endpoint listener) throws Exception {
    Path ours = folder.resolve("ours");
    javax.net.ssl.TrustManagerFactory trust = javax.net.ssl.TrustManagerFactory.getInstance("PKIX");
    trust.init(
        java.security.KeyStore.getInstance(
            ours.resolve(Certificates.KEY_STORE).toFile(),
            Files.readString(ours.resolve(Certificates.PASSWORD)).strip().toCharArray()));
    javax.net.ssl.SSLContext anonymous = javax.net.ssl.SSLContext.getInstance("TLS");
    anonymous.init(null, trust.getTrustManagers(), null);
    try (Socket socket =
        anonymous.getSocketFactory().createSocket(listener.host(), listener.port())) {
      socket.setSoTimeout(60_000);
      assertThatThrownBy(() -> new DataInputStream(socket.getInputStream()).readByte())
          .isInstanceOf(IOException.class)
          .isNotInstanceOf(SocketTimeoutException.class);
    }
  }
}
