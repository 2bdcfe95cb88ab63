package dev.kindling.ui;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.kindling.util.Casts;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium. Where it is not installed, the test that asks for it is skipped. */
final class Browser implements AutoCloseable {
  private static final int WIDTH = 1360;

  /** It warns that it lacks bindings for this Chromium's DevTools, which these tests do not use. */
  private static final java.util.logging.Logger SELENIUM =
      java.util.logging.Logger.getLogger("org.openqa.selenium");

  private final ChromeDriver driver;

  Browser() throws IOException {
    File browser = onPath("chromium", "chromium-browser", "google-chrome");
    File chromedriver = onPath("chromedriver");
    if (browser == null || chromedriver == null) {
      System.err.println(
          "The web page's browser test is skipped: chromium and chromedriver are not both on the"
              + " PATH.");
    }
    assumeTrue(
        browser != null && chromedriver != null,
        "chromium and chromedriver are not both on the PATH");
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(browser)
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage",
                "--no-proxy-server",
                "--hide-scrollbars",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if ("root".equals(System.getProperty("user.name"))) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
    SELENIUM.setLevel(java.util.logging.Level.SEVERE);
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(chromedriver)
                .usingPort(port)
                .withTimeout(Duration.ofMinutes(2))
                .build(),
            options);
    resize(900);
  }

  private static @Nullable File onPath(String... names) {
    return Arrays.stream(names)
        .flatMap(
            name ->
                Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                    .map(folder -> new File(folder, name)))
        .filter(File::canExecute)
        .findFirst()
        .orElse(null);
  }

  void open(String address) {
    driver.get(address);
  }

  void click(String selector) {
    waitFor(selector, "");
    driver.executeScript("document.querySelector(arguments[0]).click()", selector);
  }

  Object evaluate(String expression) {
    return driver.executeScript("return " + expression);
  }

  /** Returns the text of each element that the selector finds. */
  List<String> texts(String selector) {
    return Casts.to(
        driver.executeScript(
            "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)",
            selector));
  }

  void waitFor(String selector, String text) {
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () -> assertThat(texts(selector)).as(selector).anyMatch(found -> found.contains(text)));
  }

  List<String> complaints() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(Object::toString)
        .toList();
  }

  void prefer(String scheme) {
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  /** Leaves a picture of the whole page in each scheme under target/screenshots. */
  void photograph(String name) throws IOException {
    Path folder = Files.createDirectories(Path.of("target", "screenshots"));
    resize(((Number) evaluate("document.body.scrollHeight")).intValue());
    for (String scheme : List.of("dark", "light")) {
      prefer(scheme);
      Files.write(
          folder.resolve(name + "-" + scheme + ".png"), driver.getScreenshotAs(OutputType.BYTES));
    }
  }

  private void resize(int height) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", WIDTH, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
