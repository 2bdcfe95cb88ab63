package dev.kindling.driver;

import dev.kindling.core.KindlingListener;
import java.net.URI;

/** What a driver knows of the listeners in kindling-ui, which is not built before it. */
public final class Monitors {
  private Monitors() {}

  /** Serves the web page. */
  public interface Page extends KindlingListener {
    URI address();
  }

  /** Leaves a file behind. Writing is no event, since a closing context hurries its listeners. */
  public interface Report extends KindlingListener {
    /** Called once, after the last event. */
    void write();
  }
}
