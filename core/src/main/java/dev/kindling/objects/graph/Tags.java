package dev.kindling.objects.graph;

import dev.kindling.objects.model.ValueTypes;

/** The byte before each value of a graph. The numbers are part of the stored format. */
public final class Tags {
  public static final int NULL = 0;
  static final int REFERENCE = 1;
  public static final int ENUM = 2;
  static final int CLASS = 3;
  public static final int ARRAY = 4;
  public static final int OBJECT = 5;
  public static final int CONTAINER = 6;
  static final int SUBSTITUTE = 7;

  /** A string that later values may refer to. */
  static final int NUMBERED_STRING = 8;

  /** In place of a superclass's field that cannot be copied, and keeps its constructor's value. */
  static final int UNSET = 9;

  /** This and the next two stand among what a {@code writeObject} method wrote. */
  static final int BYTES = 10;

  static final int FIELDS = 11;
  static final int END = 12;

  /** Something inside one of the {@link SharedObjects}. It is never stored. */
  static final int SHARED = 13;

  /** An object that is passed by reference within one JVM. It is never stored. */
  static final int KEPT = 14;

  /** Added to a position in {@link ValueTypes#LEAVES}. */
  public static final int LEAF = 32;

  private Tags() {}
}
