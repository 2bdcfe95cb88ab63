package dev.kindling.objects.codec;

import dev.kindling.objects.graph.GraphReader;
import dev.kindling.objects.serial.Serialization;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a {@link StoredWriter} wrote. A generated codec takes the records of the usual shape
 * whose classes have not changed since, and a {@link GraphReader} the others.
 */
public final class StoredReader {
  private final Serialization serialization;
  private final Input in = new Input(new byte[0]);
  private final StoredShape usual;
  private GraphReader graphs;

  public StoredReader(Codecs codecs) {
    this.serialization = codecs.serialization();
    this.usual = new StoredShape(codecs);
    this.graphs = new GraphReader(serialization, in);
  }

  public void beginBlock(byte[] block) {
    in.moveTo(block, 0);
    usual.beginBlock();
    graphs = new GraphReader(serialization, in);
  }

  public @Nullable Object read() {
    Codec codec = usual.next();
    int start = in.position();
    if (codec != null) {
      try {
        return codec.read(in);
      } catch (RuntimeException unfit) {
        // The graph's reader either takes the record or says what is wrong with it.
        in.rewind(start);
      }
    }
    Object record = graphs.readGraph();
    in.layouts = usual.missed(record, graphs::layoutNumber);
    return record;
  }
}
