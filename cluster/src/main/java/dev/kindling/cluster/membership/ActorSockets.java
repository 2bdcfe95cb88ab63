package dev.kindling.cluster.membership;

import akka.actor.ActorCell;
import akka.actor.ActorRef;
import akka.actor.ActorRefWithCell;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Adapter;
import akka.io.ChannelRegistry;
import akka.io.SelectionHandler;
import akka.io.Tcp;
import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Closes the sockets of an actor system without its help. One whose threads a fatal error has
 * struck never finishes its shutdown, and would keep the node's port and its peers' connections.
 * Akka has no public way to its sockets, so they are found through its selectors' fields.
 */
public final class ActorSockets implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ActorSockets.class);

  private final List<Selector> selectors = new ArrayList<>();

  /** The listener is among them, and is held in case its selector is closed before it. */
  private final List<Closeable> sockets = new ArrayList<>();

  /** The system must be listening, and still sound. */
  public ActorSockets(ActorSystem<?> system) {
    try {
      findSelectors(Tcp.get(Adapter.toClassic(system)).manager());
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      LOG.warn("This version of Akka hides its sockets. A full heap may end the node.", e);
    }
    noteSockets();
  }

  private void findSelectors(ActorRef actor) throws ReflectiveOperationException {
    if (!(actor instanceof ActorRefWithCell parent)) {
      return;
    }
    if (parent.underlying() instanceof ActorCell cell
        && cell.actor() instanceof SelectionHandler handler) {
      selectors.add(fieldOf(fieldOf(handler, ChannelRegistry.class), Selector.class));
      return;
    }
    for (var children = parent.children().iterator(); children.hasNext(); ) {
      findSelectors(children.next());
    }
  }

  private static <T> T fieldOf(Object owner, Class<T> type) throws ReflectiveOperationException {
    for (Field field : owner.getClass().getDeclaredFields()) {
      if (type.isAssignableFrom(field.getType())) {
        field.setAccessible(true);
        return type.cast(field.get(owner));
      }
    }
    throw new NoSuchFieldException(type + " in " + owner.getClass());
  }

  private void noteSockets() {
    for (Selector selector : selectors) {
      try {
        selector.keys().forEach(key -> sockets.add(key.channel()));
      } catch (ClosedSelectorException e) {
        LOG.trace("The actor system has closed its connections itself", e);
      }
    }
  }

  @Override
  public void close() {
    noteSockets();
    // The selectors go first: a closed socket keeps its port for as long as one of them has it.
    selectors.forEach(ActorSockets::closeQuietly);
    sockets.forEach(ActorSockets::closeQuietly);
  }

  private static void closeQuietly(Closeable part) {
    try {
      part.close();
    } catch (IOException e) {
      LOG.debug("Cannot close a socket", e);
    }
  }
}
