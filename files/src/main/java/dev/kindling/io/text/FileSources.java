package dev.kindling.io.text;

import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.io.CompressedFiles;
import dev.kindling.io.FileAccess;
import dev.kindling.io.InputFiles;
import dev.kindling.io.LocalFiles;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Splits;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Iterators;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Data sets that read files of text or of fixed records. Files are listed when first needed. */
public final class FileSources {
  private FileSources() {}

  /** An operator that reads one {@link FileSplit}, and names its file in any failure to. */
  public interface SplitReader<T> extends Operator<T> {
    Iterator<T> read(FileSplit split, Task task) throws IOException;

    @Override
    default Iterator<T> open(Inputs in) {
      FileSplit split = (FileSplit) in.split();
      try {
        return read(split, in.task());
      } catch (IOException e) {
        throw FileSplit.unreadable(split.path(), e);
      }
    }
  }

  /** Adds a source over the splits of some files. A compressed file is one split. */
  public static <T> RddVertex<T> splitting(
      ApiCall call, String paths, int minPartitions, SplitReader<T> reader) {
    RddVertex<T> vertex =
        call.source(
            reader,
            () ->
                FileSplit.cut(
                    InputFiles.resolve(paths),
                    minPartitions,
                    file -> !CompressedFiles.isCompressed(file.path()),
                    call.driver().settings()));
    vertex.setName(paths);
    return vertex;
  }

  /** Reads lines, or the records that a delimiter ends if there is one. */
  public record TextReader(Decoding decoding, @Nullable String delimiter)
      implements SplitReader<String> {
    @Override
    public Iterator<String> read(FileSplit split, Task task) throws IOException {
      return delimiter == null
          ? split.lines(task, decoding, Setting.LINE_LENGTH)
          : new DelimitedRecords(split, task, decoding, delimiter);
    }
  }

  public record FixedReader(int length) implements SplitReader<byte[]> {
    @Override
    public Iterator<byte[]> read(FileSplit split, Task task) throws IOException {
      InputStream in = new BufferedInputStream(split.open(task), 1 << 16);
      long first = (split.start() + length - 1) / length * length;
      long end = CompressedFiles.isCompressed(split.path()) ? Long.MAX_VALUE : split.end();
      if (first < end) {
        in.skipNBytes(first);
      }
      return new ComputingIterator<>() {
        private long offset = first;

        @Override
        protected boolean advance() throws IOException {
          byte[] record;
          try {
            record = offset < end ? in.readNBytes(length) : new byte[0];
          } catch (IOException e) {
            throw FileSplit.unreadable(split.path(), e);
          }
          if (record.length == 0) {
            in.close();
          }
          if (record.length > 0 && record.length < length) {
            throw new Refusal(
                split.path()
                    + " ends with "
                    + Text.count(record.length, "byte")
                    + " at offset "
                    + offset
                    + ", which is not a whole record of "
                    + length
                    + ". Check the record length.");
          }
          offset += length;
          return record.length > 0 && emit(record);
        }
      };
    }
  }

  private record WholeReader(Decoding decoding) implements Operator<Tuple2<String, String>> {
    @Override
    public Iterator<Tuple2<String, String>> open(Inputs in) {
      return Iterators.map(
          Arrays.asList((String[]) in.split()).iterator(),
          path -> {
            try (InputStream raw = CompressedFiles.open(path).stream()) {
              return new Tuple2<>(
                  address(path),
                  new String(decoding.toUtf8(raw, path).readAllBytes(), StandardCharsets.UTF_8));
            } catch (IOException e) {
              throw FileSplit.unreadable(path, e);
            }
          });
    }
  }

  /** Returns a qualified path with its scheme, also if it is local. */
  public static String address(String path) {
    return FileAccess.of(path) == LocalFiles.INSTANCE ? "file:" + path : path;
  }

  public static RddVertex<Tuple2<String, String>> wholeFiles(
      ApiCall call, String paths, int minPartitions, Decoding decoding) {
    return packing(call, paths, minPartitions, new WholeReader(decoding));
  }

  /** Packs whole files, in order, into partitions of about equal size: each an array of paths. */
  public static <T> RddVertex<T> packing(
      ApiCall call, String paths, int minPartitions, Operator<T> reader) {
    RddVertex<T> vertex =
        call.source(
            reader,
            () -> {
              List<FileAccess.Entry> files = InputFiles.resolve(paths);
              double goal =
                  Math.ceil(
                      files.stream().mapToDouble(FileAccess.Entry::length).sum()
                          / Math.max(1, minPartitions));
              List<String[]> partitions = new ArrayList<>();
              long size = 0;
              for (int first = 0, next = 0; next < files.size(); ) {
                size += files.get(next++).length();
                if (size >= Math.max(1, goal) || next == files.size()) {
                  partitions.add(
                      files.subList(first, next).stream()
                          .map(FileAccess.Entry::path)
                          .toArray(String[]::new));
                  first = next;
                  size = 0;
                }
              }
              return Splits.anywhere(partitions);
            });
    vertex.setName(paths);
    return vertex;
  }
}
