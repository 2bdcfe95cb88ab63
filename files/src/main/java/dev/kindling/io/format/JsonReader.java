package dev.kindling.io.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.exc.InvalidDefinitionException;
import dev.kindling.core.LongAccumulator;
import dev.kindling.io.text.Decoding;
import dev.kindling.io.text.FileSources;
import dev.kindling.io.text.FileSplit;
import dev.kindling.io.text.Lines;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads a value from each line of a split. A file that is one array, or whose values span lines,
 * has no place at which a second task could begin, so the task at its start streams all of it.
 *
 * @param arrayAt the keys that lead to the array of rows, if that is inside a wrapper
 */
public record JsonReader<T>(
    Class<T> type, Decoding decoding, @Nullable LongAccumulator skipped, List<String> arrayAt)
    implements FileSources.SplitReader<T> {
  /** How far a parser reads ahead of the value it is at. */
  private static final int READ_AHEAD = 1 << 13;

  private enum Layout {
    LINES,
    ARRAY,
    VALUES
  }

  @Override
  public Iterator<T> read(FileSplit split, Task task) throws IOException {
    JsonFactory parsers = Mappers.factory(task.settings());
    JsonBinder<T> binder = new JsonBinder<>(type);
    Layout layout = arrayAt.isEmpty() ? layoutOf(split, task, parsers) : Layout.ARRAY;
    if (layout == Layout.LINES) {
      return new ByLine(split, task, parsers, binder).rows();
    }
    return split.start() > 0
        ? Collections.emptyIterator()
        : stream(split, task, parsers, binder, layout == Layout.ARRAY);
  }

  private Layout layoutOf(FileSplit split, Task task, JsonFactory parsers) throws IOException {
    try (JsonParser parser = parsers.createParser(new Metered(split, task, decoding.replacing()))) {
      int line = Integer.MAX_VALUE - 1;
      try {
        JsonToken first = parser.nextToken();
        boolean rowsAreArrays = type.isArray() || Collection.class.isAssignableFrom(type);
        if (first == JsonToken.START_ARRAY && !rowsAreArrays) {
          return Layout.ARRAY;
        }
        line = parser.currentTokenLocation().getLineNr();
        parser.skipChildren();
        return first == null || parser.currentTokenLocation().getLineNr() == line
            ? Layout.LINES
            : Layout.VALUES;
      } catch (JsonProcessingException broken) {
        // A first line that was cut short shows as broken on the second.
        return parser.currentTokenLocation().getLineNr() <= line + 1 ? Layout.LINES : Layout.VALUES;
      }
    }
  }

  private final class ByLine {
    private final FileSplit split;
    private final Task task;
    private final JsonFactory parsers;
    private final JsonBinder<T> binder;

    ByLine(FileSplit split, Task task, JsonFactory parsers, JsonBinder<T> binder) {
      this.split = split;
      this.task = task;
      this.parsers = parsers;
      this.binder = binder;
    }

    Iterator<T> rows() throws IOException {
      Lines lines = split.lines(task, decoding, Setting.RECORD_SIZE);
      PlainJson<T> plain = PlainJson.of(type, lines, task.settings().get(Setting.NESTING));
      return new ComputingIterator<>() {
        private long read;

        @Override
        protected boolean advance() throws IOException {
          T row = plain == null ? null : plain.next();
          if (row == null) {
            return advanceInGeneral();
          }
          read++;
          return emit(row);
        }

        private boolean advanceInGeneral() throws IOException {
          while (lines.hasNext()) {
            read++;
            try (JsonParser parser = parsers.createParser(lines.next())) {
              try {
                if (parser.nextToken() != null) {
                  T row = binder.read(parser);
                  if (parser.nextToken() != null) {
                    throw new JsonParseException(parser, "a second value follows on the line");
                  }
                  return emit(row);
                }
              } catch (JsonProcessingException | BadValue e) {
                if (!skip(e)) {
                  throw refusal(split, linesBefore() + read, parser, e, true);
                }
              } catch (OutOfMemoryError e) {
                throw beyondHeap(split, linesBefore() + read, lines.length(), e);
              }
            }
          }
          return false;
        }
      };
    }

    /** Counted only for an error, so that good files pay nothing for it. */
    private long linesBefore() throws IOException {
      return split.start() == 0
          ? 0
          : new FileSplit(split.path(), 0, split.start(), split.fileLength())
              .lines(task, decoding, Setting.RECORD_SIZE)
              .count();
    }
  }

  private Iterator<T> stream(
      FileSplit split, Task task, JsonFactory parsers, JsonBinder<T> binder, boolean array)
      throws IOException {
    Metered text = new Metered(split, task, decoding);
    // The array around the rows is no part of their depth.
    JsonParser parser =
        parsers
            .setStreamReadConstraints(
                parsers
                    .streamReadConstraints()
                    .rebuild()
                    .maxNestingDepth(
                        (int)
                            Math.min(
                                Integer.MAX_VALUE,
                                task.settings().get(Setting.NESTING)
                                    + (array ? 1L + arrayAt.size() : 0)))
                    .build())
            .createParser(text);
    JsonWrappers wrappers = new JsonWrappers(parser, arrayAt, text::restart);
    return new ComputingIterator<>() {
      /** What holds the rows, or null before an array has been entered. */
      private @Nullable JsonStreamContext outside = array ? null : parser.getParsingContext();

      /** Moves to the first token of the next row, and returns whether there is one. */
      private boolean nextRow() throws IOException {
        while (outside != null || wrappers.enterArray()) {
          outside = parser.getParsingContext();
          JsonToken token = parser.nextToken();
          if (token != JsonToken.END_ARRAY) {
            return token != null;
          }
          outside = null;
        }
        return false;
      }

      @Override
      protected boolean advance() {
        try {
          while (nextRow()) {
            text.begin(parser.currentTokenLocation());
            try {
              T row = binder.read(parser);
              text.require(parser.currentLocation().getCharOffset());
              return emit(row);
            } catch (JsonMappingException | BadValue e) {
              boolean broken =
                  Failures.find(e, JsonParseException.class) != null
                      || Failures.find(
                              e, com.fasterxml.jackson.core.exc.StreamConstraintsException.class)
                          != null;
              if (broken || !skip(e)) {
                throw refusal(split, parser.currentTokenLocation().getLineNr(), parser, e, !broken);
              }
              while (parser.getParsingContext() != outside) {
                parser.nextToken();
              }
            }
          }
          parser.close();
          return false;
        } catch (JsonProcessingException e) {
          throw refusal(split, parser.currentLocation().getLineNr(), parser, e, false);
        } catch (IOException e) {
          throw FileSplit.unreadable(split.path(), e);
        } catch (OutOfMemoryError e) {
          throw beyondHeap(split, text.line, text.given - text.start, e);
        }
      }
    };
  }

  /** A small value is not what filled the heap. */
  private static Refusal beyondHeap(FileSplit split, long line, long size, OutOfMemoryError e) {
    if (size < Lines.LARGE) {
      throw e;
    }
    return Lines.beyondHeap(split.path() + ", line " + line + ": the value", Setting.RECORD_SIZE);
  }

  /** Returns whether the fault is the row's own, rather than the type's or the whole file's. */
  private static boolean isOfTheRow(Exception failure) {
    BadValue value = Failures.find(failure, BadValue.class);
    return (value == null || !value.isAmbiguous())
        && !(failure instanceof InvalidDefinitionException)
        && Failures.find(failure, Refusal.class) == null;
  }

  private boolean skip(Exception failure) {
    if (skipped == null || !isOfTheRow(failure)) {
      return false;
    }
    skipped.add(1);
    return true;
  }

  private static Refusal refusal(
      FileSplit split, long line, JsonParser parser, Exception failure, boolean skippable) {
    Refusal own = Failures.find(failure, Refusal.class);
    if (own != null) {
      return own;
    }
    String field =
        failure instanceof JsonMappingException mapping
            ? mapping.getPath().stream()
                .map(
                    step ->
                        step.getFieldName() == null
                            ? String.valueOf(step.getIndex())
                            : step.getFieldName())
                .collect(Collectors.joining("."))
            : "";
    JsonLocation at =
        failure instanceof JsonMappingException
            ? parser.currentTokenLocation()
            : parser.currentLocation();
    return new Refusal(
        split.path()
            + ", line "
            + line
            + ", column "
            + at.getColumnNr()
            + (field.isEmpty() ? "" : " (" + Text.clip(field, 80) + ")")
            + ": "
            + (failure instanceof JsonProcessingException json
                ? Mappers.describe(json)
                : failure.getMessage())
            + "."
            + (skippable && isOfTheRow(failure)
                ? " To leave bad rows out, use JsonOptions.skippingBadRows."
                : ""),
        failure);
  }

  /** A file's text, which ends in an error before one value can fill the heap. */
  private static final class Metered extends java.io.FilterReader {
    private final String path;
    private final long limit;
    private long given;
    private long start;
    private int line = 1;

    Metered(FileSplit split, Task task, Decoding decoding) throws IOException {
      super(
          new InputStreamReader(
              decoding.toUtf8(split.content(task).stream(), split.path()), StandardCharsets.UTF_8));
      this.path = split.path();
      this.limit = task.settings().get(Setting.RECORD_SIZE);
    }

    void begin(JsonLocation value) {
      start = value.getCharOffset();
      line = value.getLineNr();
    }

    void restart() {
      start = given;
    }

    void require(long end) {
      if (end - start > limit) {
        throw CsvRecords.tooLarge(path, line, limit, "Raise that setting.");
      }
    }

    @Override
    public int read(char[] into, int at, int length) throws IOException {
      require(given - READ_AHEAD);
      int read = super.read(into, at, Math.min(length, READ_AHEAD));
      given += Math.max(0, read);
      return read;
    }
  }
}
