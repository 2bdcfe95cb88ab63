package dev.kindling.ui;

import dev.kindling.KindlingContext;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.Driver;
import dev.kindling.operator.Internals;
import dev.kindling.ui.server.WebPage;
import java.net.URI;

/**
 * A context's web page and JSON API. The settings under {@code kindling.ui} say where it listens
 * and how much it keeps. It shows jobs that begin after it has started, and stops with its context.
 */
public final class KindlingUI implements AutoCloseable {
  private final Driver driver;
  private final WebPage page;

  private KindlingUI(Driver driver, WebPage page) {
    this.driver = driver;
    this.page = page;
  }

  /**
   * Starts serving, whatever {@code kindling.ui.enabled} says.
   *
   * @throws KindlingException if it cannot listen where the settings say
   */
  public static KindlingUI start(KindlingContext context) {
    Driver driver = Internals.driverOf(context);
    WebPage page = new WebPage(driver.settings());
    try {
      driver.addListener(page);
    } catch (IllegalStateException closed) {
      page.close();
      throw closed;
    }
    return new KindlingUI(driver, page);
  }

  /** Returns where a browser finds the page. */
  public URI address() {
    return page.address();
  }

  /** Stops serving. The context goes on. */
  @Override
  public void close() {
    driver.removeListener(page);
    page.close();
  }
}
