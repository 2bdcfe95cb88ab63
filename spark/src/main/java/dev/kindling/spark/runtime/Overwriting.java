package dev.kindling.spark.runtime;

import dev.kindling.KindlingContext;
import dev.kindling.core.KindlingException;
import dev.kindling.io.Connector;
import dev.kindling.io.FileAccess;
import dev.kindling.util.Text;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** Saves into a folder that exists, if {@code spark.hadoop.validateOutputSpecs} is false. */
public final class Overwriting implements Connector {
  private Overwriting() {}

  /**
   * Runs a save. The old files are touched only once all the new ones are written, and as on Spark,
   * only those of the same names are replaced.
   */
  public static void save(KindlingContext context, String path, Consumer<String> save) {
    if (context.getConf().getBoolean("spark.hadoop.validateOutputSpecs", true)) {
      save.accept(path);
      return;
    }
    FileAccess files = FileAccess.of(path);
    try {
      String target = files.qualify(path);
      FileAccess.Entry existing = files.describe(target);
      if (existing == null || !existing.folder()) {
        save.accept(path);
        return;
      }
      String fresh = FileAccess.child(target, "_kindling-" + Text.uniqueName());
      save.accept(fresh);
      moveInto(files, fresh, target);
    } catch (IOException e) {
      throw new KindlingException("Cannot write to " + path + ": " + e, e);
    }
  }

  private static void moveInto(FileAccess files, String fresh, String target) throws IOException {
    String success = "_SUCCESS";
    List<String> names = files.names(fresh);
    files.delete(FileAccess.child(target, success));
    // Hadoop's checksums of the old files go before those of the new ones come.
    for (String name : names) {
      files.delete(FileAccess.child(target, "." + name + ".crc"));
    }
    for (String name : names.stream().sorted(Comparator.comparing(success::equals)).toList()) {
      files.delete(FileAccess.child(target, name));
      if (!files.rename(FileAccess.child(fresh, name), FileAccess.child(target, name))) {
        throw new IOException(name + " was made again meanwhile. The new files are in " + fresh);
      }
    }
    files.delete(fresh);
    if (files.names(target).stream()
        .anyMatch(name -> name.startsWith("part-") && !names.contains(name))) {
      ContextMethods.warn(target + " also holds part files of an earlier save.");
    }
  }
}
