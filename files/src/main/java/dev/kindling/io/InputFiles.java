package dev.kindling.io;

import dev.kindling.util.Refusal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the files that a path names: a file, a folder, a glob, or a list of those separated by
 * commas. At each level, what exists is taken literally before any character in it is read as
 * syntax.
 */
public final class InputFiles {
  private static final Pattern GLOB = Pattern.compile("[*?\\[{\\\\]");

  private InputFiles() {}

  /** Returns the files, in the order named and by name within a folder or a glob. */
  public static List<FileAccess.Entry> resolve(String paths) throws IOException {
    if (paths.replace(',', ' ').isBlank()) {
      throw new Refusal("The input path is empty. Give a file, a folder or a glob.");
    }
    List<FileAccess.Entry> files = new ArrayList<>();
    List<String> parts = List.of(paths.split(",", -1));
    for (int first = 0; first < parts.size(); ) {
      // The longest run of parts that exists as written is one path with commas in it.
      int end = Math.min(parts.size(), first + 32);
      while (end > first + 1 && find(String.join(",", parts.subList(first, end))) == null) {
        end--;
      }
      // Otherwise the commas between a glob's braces are its own.
      if (end == first + 1 && find(parts.get(first)) == null) {
        while (end < parts.size() && opensBrace(String.join(",", parts.subList(first, end)))) {
          end++;
        }
      }
      String path = String.join(",", parts.subList(first, end));
      if (!path.isBlank()) {
        expand(path, files);
      }
      first = end;
    }
    return files;
  }

  private static FileAccess.@Nullable Entry find(String path) throws IOException {
    FileAccess system = FileAccess.of(path);
    return path.isEmpty() || path.lastIndexOf("://") != path.indexOf("://")
        ? null
        : system.describe(system.qualify(path));
  }

  private static void expand(String given, List<FileAccess.Entry> files) throws IOException {
    String path = find(given) == null ? given.strip() : given;
    FileAccess system = FileAccess.of(path);
    FileAccess.Entry literal = find(path);
    Map<String, FileAccess.Entry> named = new TreeMap<>();
    if (literal != null) {
      named.put(path, literal);
    } else {
      for (String glob : expandBraces(path)) {
        for (String form : expandDepths(system.qualify(glob))) {
          for (FileAccess.Entry entry : match(system, form)) {
            // Such a pattern can match a folder and what is in it too, which is still read once.
            (glob.contains("**") ? tree(system, entry) : List.of(entry))
                .stream()
                    .filter(each -> !each.folder() || !glob.contains("**"))
                    .forEach(each -> named.put(each.path(), each));
          }
        }
      }
    }
    if (named.isEmpty()) {
      throw new Refusal(
          GLOB.matcher(path).find()
              ? "No file matches the input pattern " + system.qualify(path) + "."
              : "The input path " + system.qualify(path) + " does not exist.");
    }
    for (FileAccess.Entry entry : named.values()) {
      for (FileAccess.Entry file :
          entry.folder() ? visible(system, entry.path()) : List.of(entry)) {
        if (file.folder()) {
          throw new Refusal(
              "The input folder "
                  + entry.path()
                  + " holds the folder "
                  + file.name()
                  + ". Name the files to read with a glob, such as "
                  + FileAccess.child(entry.path(), "*/*")
                  + ", or with ** for any depth.");
        }
        if (file.length() < 0) {
          throw new Refusal(
              "The input path "
                  + file.path()
                  + " is a pipe or a device, which cannot be split or read again. Save it to a file"
                  + " first.");
        }
        files.add(file);
      }
    }
  }

  /** Names that begin with a dot or an underscore, such as _SUCCESS, are not data. */
  private static List<FileAccess.Entry> visible(FileAccess system, String folder)
      throws IOException {
    return system.list(folder).stream()
        .filter(entry -> !entry.name().startsWith(".") && !entry.name().startsWith("_"))
        .sorted(Comparator.comparing(FileAccess.Entry::path))
        .toList();
  }

  private static List<FileAccess.Entry> match(FileAccess system, String glob) throws IOException {
    FileAccess.Entry literal = system.describe(glob);
    String parent = FileAccess.parentOf(glob);
    if (literal != null || !GLOB.matcher(glob).find() || parent.equals(glob)) {
      return literal == null ? List.of() : List.of(literal);
    }
    String name = FileAccess.nameOf(glob);
    List<FileAccess.Entry> matches = new ArrayList<>();
    for (FileAccess.Entry folder : match(system, parent)) {
      FileAccess.Entry exact =
          folder.folder() ? system.describe(FileAccess.child(folder.path(), name)) : null;
      if (exact != null) {
        matches.add(exact);
      } else if (folder.folder() && name.equals("**")) {
        tree(system, folder).stream().filter(FileAccess.Entry::folder).forEach(matches::add);
      } else if (folder.folder() && GLOB.matcher(name).find()) {
        Pattern pattern = toPattern(name);
        visible(system, folder.path()).stream()
            .filter(entry -> pattern.matcher(entry.name()).matches())
            .forEach(matches::add);
      }
    }
    return matches;
  }

  /** Returns an entry and all that is visible below it. */
  private static List<FileAccess.Entry> tree(FileAccess system, FileAccess.Entry root)
      throws IOException {
    List<FileAccess.Entry> entries = new ArrayList<>(List.of(root));
    Set<Path> entered = new HashSet<>();
    for (int i = 0; i < entries.size(); i++) {
      FileAccess.Entry entry = entries.get(i);
      if (!entry.folder()) {
        continue;
      }
      if (system == LocalFiles.INSTANCE && !entered.add(Path.of(entry.path()).toRealPath())) {
        throw new Refusal(
            "The pattern ** reaches the folder "
                + entry.path()
                + " a second time, through a link, and would read its files twice. Remove the link,"
                + " or use a narrower pattern.");
      }
      entries.addAll(visible(system, entry.path()));
    }
    return entries;
  }

  /** Makes each {@code **} a whole name: {@code a**b} is {@code a*b}, or has folders between. */
  private static List<String> expandDepths(String glob) {
    Matcher stars = Pattern.compile("(?<=[^/*\\\\])\\*{2,}|\\*{2,}(?=[^/*])|\\*{3,}").matcher(glob);
    if (!stars.find()) {
      return List.of(glob);
    }
    String before = glob.substring(0, stars.start());
    String after = glob.substring(stars.end());
    return Stream.of(before + "*" + after, before + "*/**/*" + after)
        .flatMap(form -> expandDepths(form).stream())
        .toList();
  }

  private static Pattern toPattern(String glob) {
    StringBuilder regex = new StringBuilder();
    for (int i = 0; i < glob.length(); i++) {
      char next = glob.charAt(i);
      int close = next == '[' ? glob.indexOf(']', i + 2) : -1;
      if (next == '*' || next == '?') {
        regex.append(next == '*' ? ".*" : ".");
      } else if (close >= 0) {
        regex
            .append('[')
            .append(
                glob.substring(i + 1, close)
                    .replaceAll("[\\\\\\[\\]&]", "\\\\$0")
                    .replaceFirst("^!", "^"))
            .append(']');
        i = close;
      } else {
        char literal = next == '\\' && i + 1 < glob.length() ? glob.charAt(++i) : next;
        regex
            .append(literal < 128 && !Character.isLetterOrDigit(literal) ? "\\" : "")
            .append(literal);
      }
    }
    try {
      return Pattern.compile(regex.toString(), Pattern.DOTALL);
    } catch (java.util.regex.PatternSyntaxException e) {
      throw new Refusal(
          "The input pattern " + glob + " is not valid: " + e.getDescription() + ".", e);
    }
  }

  /** Turns {@code a{b,c}} into {@code ab} and {@code ac}, innermost braces first. */
  private static List<String> expandBraces(String glob) {
    Matcher braces = Pattern.compile("(?<!\\\\)\\{([^{}]*)}").matcher(glob);
    if (!braces.find()) {
      return List.of(glob);
    }
    return Arrays.stream(braces.group(1).split(",", -1))
        .flatMap(
            choice ->
                expandBraces(
                    glob.substring(0, braces.start()) + choice + glob.substring(braces.end()))
                    .stream())
        .toList();
  }

  private static boolean opensBrace(String glob) {
    return glob.replace("{", "").length() < glob.replace("}", "").length();
  }
}
