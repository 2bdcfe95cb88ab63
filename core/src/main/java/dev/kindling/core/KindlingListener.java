package dev.kindling.core;

/**
 * Hears what a context does.
 *
 * <p>Each listener is called on a thread of its own, one event at a time and in order, so it may
 * block without slowing a job or another listener. One that falls more than {@code
 * kindling.listener-queue} events behind misses some, those of tasks and blocks first, and is told
 * so by {@link KindlingEvent.EventsDropped}. An exception that it throws is logged.
 */
@FunctionalInterface
public interface KindlingListener {
  /** Takes the next event. Later releases may add kinds of event, so ignore unknown ones. */
  void onEvent(KindlingEvent event);
}
