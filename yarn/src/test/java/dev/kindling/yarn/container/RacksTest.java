package dev.kindling.yarn.container;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RacksTest {
  @Test
  void racksComeFromHadoopsTopology(@TempDir Path folder) throws IOException {
    Path table = Files.writeString(folder.resolve("racks"), "127.0.0.2 /hall/left\n");
    Configuration hadoop = new Configuration();
    hadoop.set("net.topology.node.switch.mapping.impl", "org.apache.hadoop.net.TableMapping");
    hadoop.set("net.topology.table.file.name", table.toString());
    Racks racks = new Racks(hadoop);
    assertThat(racks.of("127.0.0.2")).isEqualTo("/hall/left");
    assertThat(racks.of("127.0.0.3")).isNull();
  }
}
