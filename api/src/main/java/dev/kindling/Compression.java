package dev.kindling;

/** How part files are compressed. Reading needs no option: the ending of a file's name decides. */
public enum Compression {
  /** Plain files, which many tasks can read at once. */
  NONE,
  /** {@code .gz}, which every tool reads. */
  GZIP,
  /** {@code .bz2}: small and slow. */
  BZIP2,
  /** {@code .zst}: small and fast. */
  ZSTD
}
