package dev.kindling.executor;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.kindling.protocol.Payload;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.storage.StoreId;

/** How an attempt at a task ended. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "outcome")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Outcome.Delivered.class, name = "delivered"),
  @JsonSubTypes.Type(value = Outcome.Stored.class, name = "stored"),
  @JsonSubTypes.Type(value = Outcome.Failed.class, name = "failed"),
  @JsonSubTypes.Type(value = Outcome.InputLost.class, name = "input-lost"),
  @JsonSubTypes.Type(value = Outcome.Abandoned.class, name = "abandoned")
})
public sealed interface Outcome {
  /** A task of a job's last stage has results: a list of pages. */
  record Delivered(Payload pages) implements Outcome {}

  /** A map task left its output in a store. */
  record Stored(StoreId store, long records) implements Outcome {}

  /** The task threw. With {@code hopeless}, another attempt would do the same. */
  record Failed(String summary, String trace, Payload cause, boolean hopeless) implements Outcome {}

  record InputLost(FetchFailure.Loss loss) implements Outcome {}

  /** The attempt was given up through no fault of its own, perhaps before it had started. */
  record Abandoned(boolean started) implements Outcome {}
}
