package dev.kindling.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;

/** Loads the classes that most commands need, so that the script can archive them for sharing. */
public final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] arguments) throws IOException {
    Path text = Files.createTempFile("kindling-rehearsal", ".txt");
    try {
      Files.writeString(text, "one two two\n");
      PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
      Main.run(nowhere, nowhere, "example", "wordcount", "--master", "local[2]", text.toString());
      Main.run(nowhere, nowhere, "example", "adverts", "--master", "local[2]");
    } finally {
      Files.delete(text);
    }
  }
}
