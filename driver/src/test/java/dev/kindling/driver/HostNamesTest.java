package dev.kindling.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class HostNamesTest {
  @Test
  void aNameAlsoStandsForItsAddress() {
    assertThat(new HostNames().withAddresses(List.of("localhost", "127.0.0.1")))
        .contains("localhost")
        .containsOnlyOnce("127.0.0.1");
    assertThat(new HostNames().withAddresses(List.of("localhost"))).contains("127.0.0.1");
  }
}
