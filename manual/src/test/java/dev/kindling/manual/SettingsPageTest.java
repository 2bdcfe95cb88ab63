package dev.kindling.manual;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Keeps docs/settings.md equal to the keys, defaults and comments of reference.conf. */
class SettingsPageTest {
  private static final String HEADER = "| Setting | Default | Meaning |\n|---|---|---|\n";

  @Test
  void theTableIsTrue() throws IOException {
    Path page = Pages.ROOT.resolve("docs/settings.md");
    String written = Files.readString(page);
    String expected =
        written.replaceFirst(
            Pattern.quote(HEADER) + "(\\|.*\n)*", Matcher.quoteReplacement(HEADER + rows()));
    assertThat(written).contains(HEADER);
    if (Boolean.getBoolean("update")) {
      Files.writeString(page, expected);
    }
    assertThat(Files.readString(page))
        .as(
            "docs/settings.md, which this rewrites: mvn -Dquick -Dupdate -pl manual -am test"
                + " -Dtest=SettingsPageTest -Dsurefire.failIfNoSpecifiedTests=false")
        .isEqualTo(expected);
  }

  private static String rows() {
    Config defaults =
        ConfigFactory.parseResources("reference.conf")
            .withOnlyPath("kindling")
            .withoutPath("kindling.akka");
    return defaults.entrySet().stream()
        .sorted(
            Comparator.comparing(
                    (Map.Entry<String, ConfigValue> setting) ->
                        setting.getValue().origin().lineNumber())
                .thenComparing(Map.Entry::getKey))
        .map(setting -> row(setting.getKey(), setting.getValue()))
        .collect(Collectors.joining());
  }

  private static String row(String key, ConfigValue value) {
    String meaning =
        value.origin().comments().stream().map(String::strip).collect(Collectors.joining(" "));
    assertThat(meaning).as("the comment above %s", key).isNotEmpty();
    return "| `"
        + key
        + "` | "
        + (value.unwrapped().equals("") ? "empty" : "`" + value.unwrapped() + "`")
        + " | "
        + meaning.replace("|", "\\|").replace("*", "\\*")
        + " |\n";
  }
}
