package dev.kindling.spark.port;

import java.util.Comparator;

/** Something that is left to do by hand. The line is that of the ported file. */
public record Note(String file, long line, String text) implements Comparable<Note> {
  private static final Comparator<Note> ORDER =
      Comparator.comparing(Note::file).thenComparingLong(Note::line).thenComparing(Note::text);

  @Override
  public int compareTo(Note other) {
    return ORDER.compare(this, other);
  }

  @Override
  public String toString() {
    return file + ":" + line + ": " + text;
  }
}
