package dev.kindling.io.format;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import dev.kindling.core.KindlingException;
import dev.kindling.io.Staging;
import dev.kindling.lineage.Task;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Writes each record as a line of JSON. */
public record JsonWriter<T>() implements Staging.PartWriter<T> {
  @Override
  public void write(Staging.Records<T> records, OutputStream out, Task task) throws Exception {
    try (JsonGenerator json = Mappers.factory(task.settings()).createGenerator(out)) {
      json.setRootValueSeparator(null);
      records.push(
          record -> {
            writeValue(record, json);
            json.writeRaw('\n');
          });
    }
  }

  static void writeValue(@Nullable Object record, JsonGenerator json) throws IOException {
    if (record == null) {
      json.writeNull();
      return;
    }
    try {
      Mappers.of(record.getClass()).writeValue(json, record);
    } catch (JsonProcessingException e) {
      KindlingException ofTheFile = Failures.find(e, KindlingException.class);
      throw ofTheFile != null
          ? ofTheFile
          : new Refusal(
              "A " + record.getClass().getName() + " cannot be saved: " + Mappers.describe(e) + ".",
              e);
    }
  }

  @Override
  public String extension() {
    return ".json";
  }
}
