package dev.kindling.io.format;

import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.io.text.FileSplit;
import dev.kindling.io.text.Lines;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.util.Text;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs the lines of a file that are not read as data, and those that are although they may be none.
 * The latter are well-formed, and a program may well expect them, so they are not refused.
 */
final class CsvWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(CsvWarnings.class);
  private static final Pattern TOTAL =
      Pattern.compile("(?i)\\W*(grand |sub-?)?(totals?|sum|summe|gesamt)[:\" ]*[,;\t|]");

  /** How many bytes at a file's end are searched for its last row. */
  private static final int TAIL = 1 << 13;

  private CsvWarnings() {}

  /** The first split of a file speaks for its start, and the last for its end. */
  static void log(FileSplit split, CsvFormat format, CsvLayout layout, Task task)
      throws IOException {
    List<Row> above = layout.passedOver();
    if (split.start() == 0 && !above.isEmpty()) {
      LOG.warn(
          "{}: passed over {} above the header, from line {}: {}",
          split.path(),
          Text.count(above.size(), "line"),
          above.get(0).line(),
          Text.clip(above.stream().limit(10).map(Row::cells).toList().toString(), 400));
    }
    if (CsvLayout.isSavedPart(split.path()) || layout.sample().isEmpty()) {
      return;
    }
    if (split.start() == 0 && CsvHeader.beginsWithLabels(layout.sample(), split, format)) {
      LOG.warn(
          "{}, line {}: this row is read as data, but it has words above numbers, as a row of units"
              + " does. To leave it out, use CsvOptions.withColumns and withHeaderLine.",
          split.path(),
          layout.sample().get(0).line());
    }
    if (split.end() == split.fileLength()) {
      String last = lastLine(split, format, task);
      if (TOTAL.matcher(last).lookingAt()) {
        LOG.warn(
            "{}: the last row is read as data, but it looks like a total of the others: {}",
            split.path(),
            Text.clip(last, 200));
      }
    }
  }

  /** Returns nothing for a file whose end cannot be reached without reading all of it. */
  private static String lastLine(FileSplit split, CsvFormat format, Task task) throws IOException {
    long length = split.fileLength();
    FileSplit tail = new FileSplit(split.path(), Math.max(0, length - TAIL), length, length);
    String last = "";
    try (Lines lines = tail.lines(task, format.decoding().replacing(), Setting.RECORD_SIZE)) {
      for (int count = 0; lines.hasNext(); count++) {
        if (count > TAIL) {
          return "";
        }
        String line = lines.next();
        last = line.isBlank() ? last : line;
      }
    }
    return last;
  }
}
