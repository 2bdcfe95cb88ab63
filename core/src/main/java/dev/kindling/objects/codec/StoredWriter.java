package dev.kindling.objects.codec;

import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.objects.serial.Classes;
import org.jspecify.annotations.Nullable;

/**
 * Writes the records of a stored file, block by block. A generated codec takes those of the usual
 * shape, and a {@link GraphWriter} the others.
 */
public final class StoredWriter {
  private final Classes classes;
  private final WriteState state;
  private final Output block;
  private final StoredShape usual;
  private GraphWriter graphs;

  public StoredWriter(Codecs codecs) {
    this.classes = codecs.serialization().classes();
    this.state = new WriteState(classes, 0);
    this.block = new Output(1 << 12, state);
    this.usual = new StoredShape(codecs);
    this.graphs = new GraphWriter(classes, GraphWriter.Purpose.STORED, block);
  }

  /** Returns the bytes of the block at hand. */
  public Output block() {
    return block;
  }

  /** Empties the block, so that the next records can be read without the earlier ones. */
  public void beginBlock() {
    block.rewind(0);
    usual.beginBlock();
    graphs = new GraphWriter(classes, GraphWriter.Purpose.STORED, block);
  }

  public void write(@Nullable Object record) {
    Codec codec = usual.next();
    int start = block.position();
    state.tracked().clear();
    state.repeated = false;
    if (codec == null || !codec.write(record, block)) {
      block.rewind(start);
      graphs.writeGraph(record);
      state.layouts = usual.missed(record, graphs::layoutNumber);
    }
  }
}
