package dev.kindling.storage;

import dev.kindling.util.Failures;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Pages outside the heap. */
final class OffHeap {
  private static final @Nullable MethodHandle FREE = findFree();

  private OffHeap() {}

  static ByteBuffer copyOf(byte[] page) {
    return ByteBuffer.allocateDirect(page.length).put(page);
  }

  static byte[] read(ByteBuffer direct) {
    byte[] page = new byte[direct.capacity()];
    direct.get(0, page);
    return page;
  }

  /**
   * Frees a buffer that nobody will read again. Where the JVM has no way to, its collector will.
   */
  static void free(ByteBuffer direct) {
    try {
      if (FREE != null) {
        FREE.invokeExact(direct);
      }
    } catch (UnsupportedOperationException e) {
      // The JVM was told to deny this.
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  private static @Nullable MethodHandle findFree() {
    try {
      Field instance = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      return MethodHandles.lookup()
          .unreflect(instance.getType().getMethod("invokeCleaner", ByteBuffer.class))
          .bindTo(instance.get(null));
    } catch (ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }
}
