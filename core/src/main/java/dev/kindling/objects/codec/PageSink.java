package dev.kindling.objects.codec;

/** Takes pages: self-describing runs of encoded records, which nobody changes afterwards. */
@FunctionalInterface
public interface PageSink {
  void append(int section, byte[] page);
}
