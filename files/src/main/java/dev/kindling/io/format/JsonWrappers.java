package dev.kindling.io.format;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.List;

/** Moves a parser into the arrays that hold a file's rows, past the objects that wrap them. */
final class JsonWrappers {
  private final JsonParser parser;
  private final List<String> keys;
  private final Runnable onSkipped;
  private boolean entered;

  /**
   * With no keys, the file is one array.
   *
   * @param onSkipped runs after each token that is passed over
   */
  JsonWrappers(JsonParser parser, List<String> keys, Runnable onSkipped) {
    this.parser = parser;
    this.keys = keys;
    this.onSkipped = onSkipped;
  }

  /** From the start of the file or the end of an array, moves to the next one's opening bracket. */
  boolean enterArray() throws IOException {
    skipToDepth(0);
    if (parser.nextToken() == null) {
      return false;
    }
    if (entered && keys.isEmpty()) {
      throw new JsonParseException(
          parser, "more follows the array. If each line is an array, read them into a List");
    }
    entered = true;
    for (String key : keys) {
      require(parser.hasToken(JsonToken.START_OBJECT), "an object with the key '" + key + "'");
      int depth = parser.getParsingContext().getNestingDepth();
      for (String name = parser.nextFieldName(); !key.equals(name); name = parser.nextFieldName()) {
        require(name != null, "the key '" + key + "'");
        parser.nextToken();
        skipToDepth(depth);
      }
      parser.nextToken();
    }
    require(parser.hasToken(JsonToken.START_ARRAY), "an array");
    return true;
  }

  private void skipToDepth(int depth) throws IOException {
    onSkipped.run();
    while (parser.getParsingContext().getNestingDepth() > depth) {
      parser.nextToken();
      onSkipped.run();
    }
  }

  private void require(boolean found, String expected) throws JsonParseException {
    if (!found) {
      throw new JsonParseException(
          parser, expected + " is missing. Check the keys " + keys + " of JsonOptions.withArrayAt");
    }
  }
}
