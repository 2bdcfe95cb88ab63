package dev.kindling.io.format;

import java.util.List;
import java.util.function.Supplier;

/**
 * The one way in which a column is read where there are two: its decimal mark, or its order of day
 * and month. It depends on the file alone, so all tasks agree, and a value that shows the other way
 * fails the job.
 */
final class Convention {
  /** Stands for first rows that show both ways. */
  static final char MIXED = '?';

  enum Source {
    OPTION,
    OWN_ROWS,
    GUESS
  }

  /** The way for values that have two readings, or {@link CsvFormat#UNKNOWN}. */
  final char way;

  final Source source;
  private final Supplier<Character> firstInFile;
  private char expected;

  private Convention(char way, Source source, Supplier<Character> firstInFile) {
    this.way = way;
    this.source = source;
    this.firstInFile = firstInFile;
    this.expected = way;
  }

  /**
   * Takes the first of three ways that is known.
   *
   * @param own what the column's first rows show
   * @param firstInFile searches all of the column, which is needed only if none is known
   */
  static Convention of(char given, char own, char guess, Supplier<Character> firstInFile) {
    if (given != CsvFormat.UNKNOWN) {
      return new Convention(given, Source.OPTION, firstInFile);
    }
    char way = own == CsvFormat.UNKNOWN ? guess : own;
    return new Convention(
        way == MIXED ? CsvFormat.UNKNOWN : way,
        own == CsvFormat.UNKNOWN ? Source.GUESS : Source.OWN_ROWS,
        firstInFile);
  }

  /** Returns what some clues agree on, or that they say nothing or disagree. */
  static char agreed(List<Character> clues) {
    char found = CsvFormat.UNKNOWN;
    for (char clue : clues) {
      if (clue != CsvFormat.UNKNOWN) {
        found = found == CsvFormat.UNKNOWN || found == clue ? clue : MIXED;
      }
    }
    return found;
  }

  /** Returns whether a value that shows a way keeps to the column's. */
  boolean allows(char shown) {
    if (expected == CsvFormat.UNKNOWN) {
      expected = firstInFile.get();
    }
    return shown == expected;
  }

  /**
   * Unless the user gave the way, it is the other rows that may be wrong, so this is not skipped.
   */
  BadValue contradiction(String message) {
    return source == Source.OPTION ? BadValue.wrong(message) : BadValue.ambiguous(message);
  }
}
