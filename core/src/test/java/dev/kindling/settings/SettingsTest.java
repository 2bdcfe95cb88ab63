package dev.kindling.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.kindling.core.KindlingException;
import dev.kindling.protocol.Endpoint;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  @Test
  void givenValuesLieOverTheConfigurationAndThatOverTheDefaults() {
    Config base =
        ConfigFactory.parseString("kindling { app-name = file, memory.budget = 2m }")
            .withFallback(ConfigFactory.defaultReference());
    Settings settings = Settings.of(Map.of("kindling.app-name", "given"), base);
    assertThat(settings.get(Setting.APP_NAME)).isEqualTo("given");
    assertThat(settings.memoryBudget()).isEqualTo(2 << 20);
    assertThat(settings.get(Setting.MASTER)).isEqualTo("local[*]");
    assertThat(Settings.load(settings.export()).memoryBudget()).isEqualTo(2 << 20);
  }

  @Test
  void theDefaultBudgetIsAShareOfTheHeap() {
    assertThat(Settings.load(Map.of("kindling.memory.fraction", "0.5")).memoryBudget())
        .isEqualTo(Runtime.getRuntime().maxMemory() / 2);
  }

  @ParameterizedTest
  @CsvSource({
    "memory.budget,lots,a size",
    "memory.budget,-1,a size",
    "memory.fraction,2,a number from",
    "default-parallelism,1.5,a whole number",
    "limits.partitions,0,a whole number from 1",
    "scheduler.speculation,maybe,true or false",
    "scheduler.worker-wait,soon,a time"
  })
  void aBadValueIsNamedWithWhatItMustBe(String name, String value, String expected) {
    assertThatThrownBy(() -> Settings.load(Map.of("kindling." + name, value)))
        .isInstanceOf(KindlingException.class)
        .hasMessageContaining("kindling." + name + " is '" + value + "', but must be " + expected);
  }

  @Test
  void aMisspeltKeyInAFileSuggestsTheNearest() {
    Config base =
        ConfigFactory.parseString("kindling.scrach.limit = 1g")
            .withFallback(ConfigFactory.defaultReference());
    assertThatThrownBy(() -> Settings.of(Map.of(), base))
        .hasMessageContaining("nearest is kindling.scratch.limit");
  }

  @Test
  void missingDefaultsPointAtShading() {
    assertThatThrownBy(() -> Settings.of(Map.of(), ConfigFactory.empty()))
        .hasMessageContaining("shaded jar");
  }

  @Test
  void mastersAreRead() {
    assertThat(Master.parse("local")).isEqualTo(new Master.Local(1, 0));
    assertThat(Master.parse("local[4, 3]")).isEqualTo(new Master.Local(4, 3));
    assertThat(Master.parse("local[*]"))
        .isEqualTo(new Master.Local(Runtime.getRuntime().availableProcessors(), 0));
    assertThat(Master.parse("local-cluster[2,1,512]"))
        .isEqualTo(new Master.LocalCluster(2, 1, 512));
    assertThat(Master.parse("kindling://127.0.0.1:1,[::1]:2"))
        .isEqualTo(
            new Master.Remote(List.of(new Endpoint("127.0.0.1", 1), new Endpoint("[::1]", 2))));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "yarn-client",
        "local[0]",
        "local[-1]",
        "local[2,0]",
        "local[99999999999]",
        "local-cluster[2,1]",
        "kindling://",
        "kindling://localhost",
        "kindling://localhost:70000",
        "kindling://localhost:1,"
      })
  void aBadMasterIsRefused(String master) {
    assertThatThrownBy(() -> Master.parse(master))
        .isInstanceOf(KindlingException.class)
        .hasMessageContaining("is not valid");
  }
}
