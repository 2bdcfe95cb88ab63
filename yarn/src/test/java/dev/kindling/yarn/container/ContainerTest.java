package dev.kindling.yarn.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.settings.Settings;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.security.Credentials;
import org.junit.jupiter.api.Test;

class ContainerTest {
  private static long megabytes(String heap, String overhead) {
    return ContainerSize.ofNode(
            Settings.load(
                Map.of(
                    "kindling.yarn.node-memory", heap, "kindling.yarn.memory-overhead", overhead)))
        .megabytes();
  }

  @Test
  void aContainerHasRoomBeyondTheHeap() {
    assertThat(megabytes("1g", "0")).isEqualTo(1024 + 384);
    assertThat(megabytes("10g", "0")).isEqualTo(10240 + 1024);
    assertThat(megabytes("10g", "100k")).isEqualTo(10240 + 1);
  }

  @Test
  void anExitStatusSurvivesTheWayThroughDiagnostics() {
    assertThat(Outcome.exited(0, "noise")).isEqualTo(Outcome.SUCCEEDED);
    assertThat(Outcome.exited(42, "The program ended with status 7.").exitStatus()).isEqualTo(42);
    assertThat(Outcome.failed("AM Container exited with status 143.").exitStatus()).isEqualTo(1);
  }

  @Test
  void onlyTheMasterKeepsItsTokenAndItsLaunch() throws IOException {
    Credentials credentials = new Credentials();
    for (String kind : List.of("HDFS_DELEGATION_TOKEN", "YARN_AM_RM_TOKEN")) {
      var name = new org.apache.hadoop.io.Text(kind);
      credentials.addToken(
          name, new org.apache.hadoop.security.token.Token<>(new byte[1], new byte[1], name, name));
    }
    Launch launch = new Launch(Map.of(), Map.of(), "staging-folder", 1, null);
    Secrets master = launch.addTo(new Secrets(credentials));
    assertThat(Launch.from(master)).isEqualTo(launch);
    assertThat(new String(Launch.removeFrom(master).toBytes(), UTF_8))
        .contains("HDFS_DELEGATION_TOKEN")
        .doesNotContain("YARN_AM_RM_TOKEN", "staging-folder");
  }
}
