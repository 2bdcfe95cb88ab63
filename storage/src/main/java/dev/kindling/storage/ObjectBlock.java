package dev.kindling.storage;

import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.util.ComputingIterator;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/** A cached partition held as objects. */
public final class ObjectBlock extends Block {
  private final List<Object[]> chunks;
  private final Lease memory;
  private final Codecs codecs;
  private final List<PageBlock> attachments;

  /** The attachments hold groups that were too large for memory, and that records refer to. */
  ObjectBlock(List<Object[]> chunks, Lease memory, Codecs codecs, List<PageBlock> attachments) {
    this.chunks = chunks;
    this.memory = memory;
    this.codecs = codecs;
    this.attachments = attachments;
    attachments.forEach(Block::retain);
  }

  List<PageBlock> attachments() {
    return attachments;
  }

  /** Returns the encoded size of the largest attachment. */
  long attachedBytes() {
    return attachments.stream().mapToLong(PageBlock::pageBytes).max().orElse(0);
  }

  Iterator<Object[]> chunks() {
    return chunks.iterator();
  }

  @Override
  public Iterator<byte[]> pages(int section) {
    Deque<byte[]> ready = new ArrayDeque<>();
    RecordWriter writer =
        new RecordWriter(codecs, (ignored, page) -> ready.add(page), 1, RecordWriter.PAGE_SIZE)
            .ofUnchangingRecords();
    Iterator<Object> records = new ChunkIterator<>(chunks());
    return new ComputingIterator<>() {
      @Override
      protected boolean advance() {
        while (ready.isEmpty() && records.hasNext()) {
          writer.write(0, records.next());
        }
        if (ready.isEmpty()) {
          writer.flush();
        }
        return !ready.isEmpty() && emit(ready.remove());
      }
    };
  }

  @Override
  public long memoryBytes() {
    return memory.held();
  }

  @Override
  public long diskBytes() {
    return 0;
  }

  @Override
  void free() {
    memory.close();
    attachments.forEach(Block::release);
  }
}
