package dev.kindling.examples;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.TextOptions;
import dev.kindling.core.KindlingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options and habits that the examples share for reading text. */
final class TextInput {
  private static final Pattern SEPARATOR = Pattern.compile("\\s*,\\s*|\\s+");

  @Option(
      names = "--charset",
      paramLabel = "NAME",
      description = "The charset of files that have no byte-order mark. Default: UTF-8.")
  private @Nullable Charset charset;

  @Option(
      names = "--replace-bad-bytes",
      description = "Read undecodable bytes as U+FFFD, and do not fail.")
  private boolean replace;

  RDD<String> lines(KindlingContext context, String path) {
    TextOptions options =
        charset == null ? TextOptions.defaults() : TextOptions.defaults().withCharset(charset);
    return context.textFile(path, replace ? options.withReplacement() : options);
  }

  /** Reads the path, or the sample if there is none. Blank lines and # comments are left out. */
  RDD<String> rows(KindlingContext context, @Nullable String path, List<String> sample) {
    return (path == null ? context.parallelize(sample) : lines(context, path))
        .map(String::strip)
        .filter(line -> !line.isEmpty() && !line.startsWith("#"));
  }

  /** Splits a row at commas or white space. */
  static String[] fields(String row) {
    return SEPARATOR.split(row, -1);
  }

  /** As {@link #fields(String)}, for a row that must have exactly the named fields. */
  static String[] fields(String row, String... names) {
    String[] fields = fields(row);
    if (fields.length != names.length || Arrays.asList(fields).contains("")) {
      throw badRow(row, "must have " + names.length + " fields: " + String.join(", ", names));
    }
    return fields;
  }

  static KindlingException badRow(String row, String rule) {
    return new KindlingException(
        "The line '"
            + (row.length() > 200 ? row.substring(0, 200) + "..." : row)
            + "' "
            + rule
            + ".");
  }
}
