package dev.kindling.io;

import dev.kindling.core.KindlingException;
import dev.kindling.driver.ApiCall;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Saves a data set as a folder of part files. The driver accepts one attempt of each, and commits.
 */
public final class Saving {
  private Saving() {}

  private record Write<T>(Staging staging, Staging.PartWriter<T> writer) implements Action<String> {
    @Override
    public void run(Inputs in, Sink<String> results) throws Exception {
      String name = Staging.partName(in.partition()) + writer.extension();
      results.accept(staging.<T>write(name, sink -> in.push(0, sink), writer, in.task()));
    }
  }

  /** Writes each record's {@code toString} in UTF-8, with an ending after it. */
  public record TextWriter<T>(String ending) implements Staging.PartWriter<T> {
    @Override
    public void write(Staging.Records<T> records, OutputStream out, Task task) throws Exception {
      Utf8Output text = new Utf8Output(out);
      byte[] end = Utf8Output.encode(ending);
      records.push(
          record -> {
            // Its toString may itself give null.
            text.write(Objects.requireNonNullElse(String.valueOf(record), "null"));
            text.write(end);
          });
      text.flush();
      out.flush();
    }
  }

  public static <T> void save(
      ApiCall call, RddVertex<T> vertex, String path, Staging.PartWriter<T> writer) {
    if (path.isBlank()) {
      throw new KindlingException("The output path given to " + call.site() + " is empty.");
    }
    FileAccess files = FileAccess.of(path);
    ExitDelay delay = new ExitDelay();
    try (delay) {
      String target = files.qualify(path);
      if (files.describe(target) != null) {
        throw Staging.exists(target);
      }
      List<String> madeFolders = new ArrayList<>();
      for (String folder = FileAccess.parentOf(target);
          files.describe(folder) == null && !madeFolders.contains(folder);
          folder = FileAccess.parentOf(folder)) {
        madeFolders.add(folder);
      }
      Staging staging =
          Staging.forOutput(target, call.driver().settings().get(Setting.SYNC_OUTPUT));
      try {
        staging.begin();
        call.run(
            vertex,
            new Write<>(staging, writer),
            (task, attempt) ->
                staging.accept(attempt.next(), Staging.partName(task) + writer.extension()));
        staging.commit();
      } catch (IOException | RuntimeException | Error e) {
        staging.discard();
        for (String folder : madeFolders) {
          Cleanup.run("the folder " + folder, () -> files.deleteIfEmpty(folder));
        }
        throw e;
      }
    } catch (IOException e) {
      throw new KindlingException("Cannot write to " + path + ": " + e, e);
    }
  }
}
