package dev.kindling.util;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ResumingThreadsTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final byte[] REQUEST = "GET / HTTP/1.0\r\n\r\n".getBytes(US_ASCII);

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void anHttpServerAnswersAndFreesItsPortAfterTheErrorHasStruckItsThread() throws Exception {
    HttpServer server = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
    CountDownLatch struck = new CountDownLatch(1);
    server.setExecutor(
        exchange -> {
          if (struck.getCount() > 0) {
            struck.countDown();
            throw new OutOfMemoryError("a test's fault");
          }
          exchange.run();
        });
    ResumingThreads.startedBy(server::start);
    int port = server.getAddress().getPort();

    try (Socket first = new Socket(LOOPBACK, port);
        Socket second = new Socket(LOOPBACK, port)) {
      first.getOutputStream().write(REQUEST);
      struck.await();
      second.getOutputStream().write(REQUEST);
      assertThat(second.getInputStream().readNBytes(12)).asString(US_ASCII).endsWith("404");
    } finally {
      server.stop(0);
    }
    try (ServerSocket again = new ServerSocket(port, 1, LOOPBACK)) {
      assertThat(again.isBound()).isTrue();
    }
  }
}
