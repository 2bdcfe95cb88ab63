package dev.kindling.cluster.membership;

/**
 * How a node is.
 *
 * @param state {@code up}, {@code joining}, {@code draining} or {@code unwell}
 * @param note what an operator should know beyond that, or the empty string
 */
public record Health(String state, String note) {
  public static final String UP = "up";
  public static final String JOINING = "joining";
  public static final String DRAINING = "draining";
  public static final String UNWELL = "unwell";
}
