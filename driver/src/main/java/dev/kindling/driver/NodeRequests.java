package dev.kindling.driver;

import dev.kindling.core.KindlingException;
import dev.kindling.executor.DriverLink;
import dev.kindling.executor.LoadingCache;
import dev.kindling.protocol.Payload;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.util.Casts;
import dev.kindling.util.Text;
import java.util.function.Supplier;

/**
 * Takes what nodes tell the schedulers over the bulk channel, serves added files, and encodes each
 * broadcast once for all of them. It passes other requests on. Any thread may use it.
 */
final class NodeRequests implements DriverLink {
  private final DriverLink others;
  private final AddedFiles files;
  private final Supplier<Schedulers.Wiring> actors;
  private final LoadingCache<Long, Object> encoded = new LoadingCache<>(Integer.MAX_VALUE);

  NodeRequests(DriverLink others, AddedFiles files, Supplier<Schedulers.Wiring> actors) {
    this.files = files;
    this.others = others;
    this.actors = actors;
  }

  @Override
  public <R> R ask(Request<R> request) {
    if (request instanceof BroadcastValue value && value.encoded()) {
      return Casts.to(encoded.get(value.id(), () -> encode(value)));
    }
    if (request instanceof ListFiles) {
      return Casts.to(files.listing());
    }
    if (request instanceof ReadFile read) {
      return Casts.to(files.read(read));
    }
    if (request instanceof OutputsLost lost) {
      actors
          .get()
          .tracker()
          .tell(
              new MapOutputTracker.Forget(
                  lost.shuffle(), lost.store(), lost.maps(), lost.generation()));
    } else if (request instanceof OutputsMoved moved) {
      actors
          .get()
          .tracker()
          .tell(new MapOutputTracker.Move(moved.shuffle(), moved.from(), moved.to(), moved.maps()));
    } else if (request instanceof FailStage fail) {
      actors
          .get()
          .tasks()
          .tell(
              new TaskScheduler.Abort(
                  fail.stage(), fail.reason(), new Payload(fail.cause(), null)));
    } else {
      return others.ask(request);
    }
    return Casts.to(true);
  }

  private Object encode(BroadcastValue request) {
    try {
      return others.ask(request);
    } catch (OutOfMemoryError e) {
      throw new KindlingException(
          "The driver ran out of memory while it encoded the broadcast "
              + request.id()
              + " ("
              + e
              + "). Its heap of "
              + Text.bytes(Runtime.getRuntime().maxMemory())
              + " must hold the value and its encoding. Give it a larger one.",
          e);
    }
  }

  void dropBroadcast(long id) {
    encoded.remove(id);
  }
}
