package dev.kindling.ui.server;

import com.sun.net.httpserver.HttpServer;
import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.Monitors;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.ResumingThreads;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;

/** The server, and the listener that feeds it. */
public final class WebPage implements Monitors.Page, AutoCloseable {
  private static final int PORTS_TO_TRY = 32;
  private static final int THREADS = 8;

  private final History history;
  private final HttpServer server;
  private final Threads threads = new Threads("kindling-ui");
  private final ExecutorService pool = Executors.newFixedThreadPool(THREADS, threads);
  private final AtomicBoolean closed = new AtomicBoolean();
  private final URI address;

  public WebPage(Settings settings) {
    history = new History(settings);
    Routes routes = new Routes(settings, history);
    server = bind(settings.get(Setting.UI_HOST), settings.get(Setting.UI_PORT));
    address = addressOf(server.getAddress());
    server.createContext("/", routes);
    server.setExecutor(pool);
    ResumingThreads.startedBy(server::start);
  }

  /** Starts the page that the settings ask for. The driver finds this method by its name. */
  public static WebPage forContext(Settings settings) {
    WebPage page = new WebPage(settings);
    System.err.println(
        "The web page of " + settings.get(Setting.APP_NAME) + " is at " + page.address());
    return page;
  }

  private static HttpServer bind(String host, int first) {
    int last = first == 0 ? 0 : Math.min(65535, first + PORTS_TO_TRY - 1);
    try {
      InetAddress address = InetAddress.getByName(host);
      for (int port = first; ; port++) {
        try {
          return HttpServer.create(new InetSocketAddress(address, port), 0);
        } catch (BindException e) {
          if (port == last) {
            throw e;
          }
        }
      }
    } catch (IOException e) {
      throw new KindlingException(
          "The web page cannot listen on "
              + host
              + ", port "
              + first
              + (last > first ? " to " + last : "")
              + ": "
              + e.getMessage()
              + ". Check "
              + Setting.UI_HOST
              + " and "
              + Setting.UI_PORT
              + ".",
          e);
    }
  }

  private static URI addressOf(InetSocketAddress bound) {
    InetAddress host =
        bound.getAddress().isAnyLocalAddress()
            ? InetAddress.getLoopbackAddress()
            : bound.getAddress();
    try {
      return new URI("http", null, host.getHostAddress(), bound.getPort(), "/", null, null);
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public URI address() {
    return address;
  }

  @Override
  public void onEvent(KindlingEvent event) {
    if (event instanceof KindlingEvent.ContextClosed) {
      close();
    } else {
      history.onEvent(event);
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      server.stop(0);
      pool.shutdownNow();
      threads.join(Duration.ofSeconds(3));
    }
  }
}
