package dev.kindling.shuffle;

import dev.kindling.core.TaskContext;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Scratch;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.settings.Settings;

/** A task's real services, without an executor around them. */
public record LoneTask(
    Settings settings,
    Codecs codecs,
    Specializer specializer,
    Scratch scratch,
    Cancellation cancellation)
    implements Task {
  private static final Specializer SPECIALIZER = new Specializer();
  private static final Codecs CODECS =
      new Codecs(
          new Serialization(new Classes(LoneTask.class.getClassLoader()), id -> null), SPECIALIZER);

  public static Task of(Settings settings, Scratch scratch) {
    return new LoneTask(settings, CODECS, SPECIALIZER, scratch, new Cancellation());
  }

  @Override
  public TaskContext context() {
    throw new UnsupportedOperationException("Tables and sorts need no context");
  }
}
