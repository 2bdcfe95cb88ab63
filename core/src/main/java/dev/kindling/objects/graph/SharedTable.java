package dev.kindling.objects.graph;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.codec.Input;
import dev.kindling.objects.serial.Serialization;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a reader has been sent of one writer's {@link SharedObjects}. Each is decoded once. */
public final class SharedTable {
  public static final SharedTable EMPTY = new SharedTable(0);

  private final long id;
  private final Map<Integer, Input> encoded = new HashMap<>();
  private final Map<Integer, List<@Nullable Object>> decoded = new HashMap<>();

  private SharedTable(long id) {
    this.id = id;
  }

  /** Takes the page of a shared object, from after its head. Returns the table that now has it. */
  public SharedTable with(byte[] page, int offset) {
    Input in = new Input(page);
    in.skip(offset);
    long table = in.readLong();
    SharedTable target = table == id && this != EMPTY ? this : new SharedTable(table);
    in.share(target);
    target.encoded.put(in.readSize(), in);
    return target;
  }

  @Nullable Object get(int entry, int handle, Serialization serialization) {
    List<@Nullable Object> objects = decoded.get(entry);
    if (objects == null) {
      GraphReader reader = new GraphReader(serialization, requireNonNull(encoded.remove(entry)));
      reader.readGraph();
      objects = reader.handles();
      decoded.put(entry, objects);
    }
    return objects.get(handle);
  }
}
