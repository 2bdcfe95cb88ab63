package dev.kindling.objects.codec;

import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.objects.graph.IdentityTable;
import org.jspecify.annotations.Nullable;

/**
 * Writes a value after the tag and the number that a {@link GraphWriter} would give it. A {@link
 * Specializer} template.
 */
final class TaggedCodec extends Codec {
  private final TaggedCodecs.Head head;
  private final boolean aliasable;
  private final Codec inner;

  TaggedCodec(TaggedCodecs.Head head, Boolean aliasable, Codec inner) {
    this.head = head;
    this.aliasable = aliasable;
    this.inner = inner;
  }

  /** Declines an object that its record holds twice, since only a graph can say so. */
  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (aliasable && value != null) {
      IdentityTable seen = out.state().tracked();
      if (seen.get(value) >= 0) {
        return false;
      }
      seen.add(value, 0);
    }
    return head.write(out) && inner.write(value, out);
  }

  @Override
  public @Nullable Object read(Input in) {
    if (!head.read(in)) {
      throw TaggedCodecs.OtherShape.INSTANCE;
    }
    return inner.read(in);
  }
}
