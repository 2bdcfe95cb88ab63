package dev.kindling.spark.port;

import dev.kindling.util.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds what a project's build files, scripts and sources in other languages need. */
final class OtherFiles {
  private static final String BUILD =
      "pom\\.xml|ivy\\.xml|.*\\.(gradle|gradle\\.kts|sbt|versions\\.toml)";

  /** A rule that is conditional holds only for a project that has Spark in it. */
  private record Rule(String files, Pattern line, boolean conditional, String advice) {
    Rule(String files, String line, boolean conditional, String advice) {
      this(files, Pattern.compile(line), conditional, advice);
    }
  }

  private static final List<Rule> RULES =
      List.of(
          new Rule(
              BUILD,
              "org\\.apache\\.spark",
              false,
              "Replace Spark's artifacts with dev.kindling:kindling:"
                  + Version.current()
                  + ". A program that embeds it needs it at run time too."),
          new Rule(
              BUILD,
              "<(maven\\.compiler\\.)?(source|target|release)>\\s*(1\\.\\d|[89]|1[0-6])\\s*<|<java\\.version>\\s*(1\\.\\d|[89]|1[0-6])\\s*<|(Compatibility\\s*=?\\s*['\"]?|VERSION_|LanguageVersion\\.of\\()(1[._]\\d|[89]|1[0-6])\\b",
              true,
              "Kindling needs Java 17 or newer."),
          new Rule(
              BUILD,
              "maven-shade-plugin|jar-with-dependencies|\\.shadow\\b",
              true,
              "A jar that holds Kindling must append its libraries' reference.conf files to each"
                  + " other."),
          new Rule(
              "module-info\\.java",
              "requires.*spark",
              false,
              "Remove this, and put Kindling on the class path."),
          new Rule(
              ".*\\.(sh|bash|bat|cmd|ya?ml)|Makefile|Dockerfile",
              "spark-submit",
              false,
              "Use kindling submit."),
          new Rule(
              ".*\\.(scala|kt|groovy)",
              "^\\s*import\\s+org\\.apache\\.spark",
              false,
              "Only Java sources are ported."));

  private OtherFiles() {}

  static boolean matters(String fileName) {
    return RULES.stream().anyMatch(rule -> fileName.matches(rule.files()));
  }

  static List<Note> notes(List<SourceFile> files, boolean sourcesChange) {
    List<Note> notes = find(files, false);
    if (sourcesChange || !notes.isEmpty()) {
      notes.addAll(find(files, true));
    }
    return notes;
  }

  private static List<Note> find(List<SourceFile> files, boolean conditional) {
    List<Note> notes = new ArrayList<>();
    for (SourceFile file : files) {
      List<String> lines = file.text.lines().toList();
      for (Rule rule : RULES) {
        if (rule.conditional() == conditional
            && String.valueOf(file.path.getFileName()).matches(rule.files())) {
          IntStream.range(0, lines.size())
              .filter(i -> rule.line().matcher(lines.get(i)).find())
              .forEach(i -> notes.add(new Note(file.name, i + 1L, rule.advice())));
        }
      }
    }
    return notes;
  }
}
