package dev.kindling.spark.port;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file's bytes as they were read, and its text as porting changes it. */
final class SourceFile {
  private static final String MARK = "\ufeff";
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");

  final Path path;

  /** Its path within the project, with slashes. */
  final String name;

  final String original;
  String text;

  private final byte[] bytes;
  private final Charset charset;
  private final String mark;

  /**
   * Reads a file in the first charset that gives its bytes back exactly. Latin-1 always does, and
   * so serves for any charset that extends ASCII: porting writes nothing but ASCII.
   */
  SourceFile(Path path, String name, @Nullable Charset preferred) throws IOException {
    this.path = path;
    this.name = name;
    bytes = Files.readAllBytes(path);
    for (Charset candidate : candidates(bytes, preferred)) {
      int length = MARK.getBytes(candidate).length;
      boolean marked =
          candidate.newEncoder().canEncode(MARK)
              && bytes.length >= length
              && Arrays.equals(bytes, 0, length, MARK.getBytes(candidate), 0, length);
      int start = marked ? length : 0;
      String decoded = new String(bytes, start, bytes.length - start, candidate);
      if (Arrays.equals(((marked ? MARK : "") + decoded).getBytes(candidate), bytes)) {
        charset = candidate;
        mark = marked ? MARK : "";
        original = decoded;
        text = decoded;
        return;
      }
    }
    throw new AssertionError("Latin-1 reads any bytes");
  }

  /** A source begins with a mark or with ASCII, so its first bytes show wide characters. */
  private static List<Charset> candidates(byte[] bytes, @Nullable Charset preferred) {
    String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    List<Charset> all = new ArrayList<>();
    if (head.matches("fffe0000|..000000")) {
      all.add(UTF_32LE);
    } else if (head.startsWith("0000")) {
      all.add(UTF_32BE);
    } else if (head.matches("(fffe|..00).*")) {
      all.add(StandardCharsets.UTF_16LE);
    } else if (head.matches("(feff|00).*")) {
      all.add(StandardCharsets.UTF_16BE);
    } else if (preferred != null && preferred.canEncode() && !head.startsWith("efbbbf")) {
      all.add(preferred);
    }
    all.addAll(List.of(StandardCharsets.UTF_8, StandardCharsets.ISO_8859_1));
    return all;
  }

  boolean isChanged() {
    return !text.equals(original);
  }

  String diff() {
    return UnifiedDiff.of(name, mark + original, mark + text);
  }

  /** Writes the ported bytes to a new file beside this one, with its permissions and its owner. */
  Path stage() throws IOException {
    if (!Arrays.equals(Files.readAllBytes(path), bytes)) {
      throw new IOException("it was changed while it was being ported");
    }
    Path staged = Files.createTempFile(requireNonNull(path.getParent()), ".port-", ".tmp");
    try {
      Files.write(
          staged,
          (mark + text).getBytes(charset),
          StandardOpenOption.WRITE,
          StandardOpenOption.DSYNC);
      PosixFileAttributeView view =
          Files.getFileAttributeView(staged, PosixFileAttributeView.class);
      if (view != null) {
        PosixFileAttributes wanted = Files.readAttributes(path, PosixFileAttributes.class);
        view.setPermissions(wanted.permissions());
        if (!wanted.group().equals(view.readAttributes().group())) {
          view.setGroup(wanted.group());
        }
        if (!wanted.owner().equals(view.getOwner())) {
          view.setOwner(wanted.owner());
        }
      }
      return staged;
    } catch (IOException e) {
      Files.deleteIfExists(staged);
      throw e;
    }
  }
}
