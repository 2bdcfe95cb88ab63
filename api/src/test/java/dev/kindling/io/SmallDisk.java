package dev.kindling.io;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/** The local files under another scheme, with room for only a little in each file. */
public final class SmallDisk implements FileAccess {
  static final String SCHEME = "small";
  private static final String ROOT = SCHEME + "://disk";
  private static final int ROOM = 100_000;
  private final FileAccess files = LocalFiles.INSTANCE;

  private static String local(String path) {
    return path.substring(ROOT.length());
  }

  private static Entry own(Entry entry) {
    return entry == null
        ? null
        : new Entry(ROOT + entry.path(), entry.folder(), entry.length(), entry.blockSize());
  }

  @Override
  public boolean serves(String scheme) {
    return scheme.equals(SCHEME);
  }

  @Override
  public String qualify(String path) {
    return path;
  }

  @Override
  public Entry describe(String path) throws IOException {
    return own(files.describe(local(path)));
  }

  @Override
  public List<Entry> list(String folder) throws IOException {
    return files.list(local(folder)).stream().map(SmallDisk::own).toList();
  }

  @Override
  public List<String> hosts(Entry file, long start, long length) {
    return List.of();
  }

  @Override
  public InputStream open(String path) throws IOException {
    return files.open(local(path));
  }

  @Override
  public OutputStream create(String path) throws IOException {
    return new FileOutputStream(local(path)) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        if (getChannel().position() + length > ROOM) {
          throw new IOException("No space left on device");
        }
        super.write(bytes, offset, length);
      }
    };
  }

  @Override
  public void makeFolders(String path) throws IOException {
    files.makeFolders(local(path));
  }

  @Override
  public boolean rename(String from, String to) throws IOException {
    return files.rename(local(from), local(to));
  }

  @Override
  public void delete(String path) throws IOException {
    files.delete(local(path));
  }

  @Override
  public void deleteIfEmpty(String folder) throws IOException {
    files.deleteIfEmpty(local(folder));
  }
}
