package dev.kindling.spark;

import dev.kindling.core.KindlingException;
import dev.kindling.spark.runtime.ContextMethods;
import dev.kindling.spark.runtime.HadoopSupport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * A program that was compiled against Spark's Java API. Its jars are translated into temporary ones
 * that use Kindling's classes directly. Those are then jars like any other: nodes are sent them,
 * and the engine's analysis of keys and functions reads the code that really runs.
 */
public final class SparkProgram {
  private static final Pattern HADOOP_TEXT =
      Pattern.compile(
          "(hdfs|webhdfs|viewfs|s3a|abfss?|gs)://|spark\\.hadoop\\.(?!validateOutputSpecs)");

  private final List<Path> given;
  private final Set<String> own = new HashSet<>();
  private final Set<String> translated = new HashSet<>();
  private final List<Gap> gaps = new ArrayList<>();
  private final Map<Path, Path> translations = new LinkedHashMap<>();
  private final Map<String, Set<String>> foreignUses = new LinkedHashMap<>();
  private boolean usesHadoop;

  private SparkProgram(List<Path> given) {
    this.given = given;
  }

  /**
   * Reads a program's jars, and returns nothing if they were not built for Spark.
   *
   * @param mainClass the dotted name of the class that is to run, or "" if none is
   */
  public static Optional<SparkProgram> read(List<Path> jars, String mainClass) {
    String main = mainClass.replace('.', '/');
    SparkProgram program = new SparkProgram(Libraries.withClassPaths(jars));
    try (ProgramClasses classes = new ProgramClasses(program.given)) {
      String text = classes.text(main);
      if (usesKindling(text) || !program.survey(classes, main)) {
        return Optional.empty();
      }
      if (text.contains(TypeMapper.SPARK) && classes.isScala(main)) {
        throw new KindlingException(Gap.ofScala(main).toString());
      }
    }
    return Optional.of(program);
  }

  /** A program of Kindling's own may well bring a library that has classes for Spark. */
  private static boolean usesKindling(String text) {
    return SparkNames.classes().values().stream()
        .filter(name -> name.startsWith("dev.kindling."))
        .anyMatch(name -> text.contains(name.replace('.', '/')));
  }

  /** Finds the program's own classes: those in packages that use Spark, and in that of main. */
  private boolean survey(ProgramClasses classes, String main) {
    Set<String> packages = new HashSet<>();
    for (String name : classes.names()) {
      String text = classes.text(name);
      boolean usesSpark = text.contains(TypeMapper.SPARK);
      if (usesSpark) {
        packages.add(packageOf(name));
      }
      if ((usesSpark || text.contains("scala/")) && !classes.isScala(name)) {
        translated.add(name);
      } else if (usesSpark) {
        gaps.add(Gap.ofScala(name));
      }
    }
    if (packages.isEmpty()) {
      return false;
    }
    packages.add(packageOf(main));
    boolean readsObjects = false;
    boolean savesObjects = false;
    for (String name : classes.names()) {
      if (packages.contains(packageOf(name))
          && !name.equals("module-info")
          && !classes.isScala(name)) {
        own.add(name);
        String text = classes.text(name);
        usesHadoop |=
            Stream.of("org/apache/hadoop/", "sequenceFile").anyMatch(text::contains)
                || needsHadoop(text);
        readsObjects |= text.contains("objectFile");
        savesObjects |= text.contains("saveAsObjectFile");
      }
    }
    // Object files that the program does not write itself may be Spark's.
    usesHadoop |= readsObjects && !savesObjects;
    translated.addAll(own);
    return true;
  }

  private static String packageOf(String name) {
    return name.substring(0, name.lastIndexOf('/') + 1);
  }

  private static boolean needsHadoop(String text) {
    return HADOOP_TEXT.matcher(text).find();
  }

  /** Returns whether this JVM lacks Hadoop, and the program or its arguments call for it. */
  public boolean lacksHadoop(List<String> arguments) {
    return (usesHadoop || arguments.stream().anyMatch(SparkProgram::needsHadoop))
        && HadoopSupport.find().isEmpty();
  }

  /** Returns the jars to run in place of the program's. */
  public synchronized List<Path> jars() {
    if (translations.isEmpty()) {
      try (ProgramClasses classes = new ProgramClasses(given)) {
        translate(classes);
      } catch (IOException e) {
        throw new KindlingException(
            "Cannot write the translated program to the temporary folder: " + e + ".", e);
      }
    }
    return List.copyOf(translations.values());
  }

  private void translate(ProgramClasses classes) throws IOException {
    ClassTranslator translator = new ClassTranslator(classes);
    for (Map.Entry<Path, ZipFile> jar : classes.jars().entrySet()) {
      List<ZipEntry> entries = classes.entries(jar.getValue());
      if (entries.size() == jar.getValue().size()
          && entries.stream().map(ProgramClasses::className).noneMatch(translated::contains)) {
        translations.put(jar.getKey(), jar.getKey());
        continue;
      }
      try (JarWriter out = new JarWriter(String.valueOf(jar.getKey().getFileName()))) {
        for (ZipEntry entry : entries) {
          String name = ProgramClasses.className(entry);
          byte[] content = ProgramClasses.read(jar.getValue(), entry);
          out.add(
              entry.getName(),
              translated.contains(name) ? translator.translate(name, content) : content);
        }
        translations.put(jar.getKey(), out.path());
      }
    }
    Map<String, byte[]> placeholders = translator.placeholders();
    if (!placeholders.isEmpty()) {
      try (JarWriter out = new JarWriter("placeholders.jar")) {
        for (Map.Entry<String, byte[]> type : placeholders.entrySet()) {
          out.add(type.getKey() + ".class", type.getValue());
        }
        translations.put(out.path(), out.path());
      }
    }
    gaps.addAll(translator.gaps());
    for (String user : own) {
      Set<String> used = new HashSet<>(translator.uses().getOrDefault(user, Set.of()));
      used.removeIf(
          type ->
              classes.has(type)
                  || Stream.of("[", "scala/", TypeMapper.SPARK, TypeMapper.KRYO)
                      .anyMatch(type::startsWith)
                  || translator.renames(type));
      foreignUses.put(user, used);
    }
  }

  /** Returns the libraries that Spark would have brought. They belong after the program's jars. */
  public List<Path> libraries() {
    return Libraries.supplied();
  }

  /** Has every context of this JVM translate the jars that the program names to it, too. */
  public void install() {
    ContextMethods.translateJarsWith(this::translationOf);
  }

  private List<Path> translationOf(Path jar) {
    if (jars().contains(jar) || given.contains(jar)) {
      return jars();
    }
    return read(List.of(jar), "").map(SparkProgram::jars).orElse(List.of(jar));
  }

  /** Returns all that the program uses and Kindling lacks, by class. */
  public List<Gap> gaps() {
    jars();
    List<Gap> all = new ArrayList<>(gaps);
    ClassLoader engine = SparkProgram.class.getClassLoader();
    try (ProgramClasses supplied = new ProgramClasses(libraries())) {
      foreignUses.forEach(
          (user, types) ->
              types.stream()
                  .filter(
                      type -> !supplied.has(type) && engine.getResource(type + ".class") == null)
                  .forEach(type -> all.add(Gap.of(user, type, ""))));
    }
    all.sort(Comparator.comparing(Gap::user).thenComparing(Gap::use));
    return all;
  }

  /** Returns a failure of the program, or in place of one to link it, one that says why. */
  public Throwable explain(Throwable failure) {
    Throwable cause = failure;
    for (int depth = 0; depth < 20 && !isLinkage(cause) && cause.getCause() != null; depth++) {
      cause = cause.getCause();
    }
    if (!isLinkage(cause)) {
      return failure;
    }
    String message = String.valueOf(cause.getMessage()).replace('/', '.');
    List<Gap> all = gaps();
    List<Gap> named =
        all.stream()
            .filter(gap -> message.contains(gap.use()) || message.contains(gap.user() + " "))
            .toList();
    StringBuilder text = new StringBuilder();
    if (named.isEmpty()) {
      text.append("The program does not fit the classes here (")
          .append(cause.toString().lines().findFirst().orElse(""))
          .append("). If a library is missing or too old, name its jar with --jars.\n");
    }
    (named.isEmpty() ? all : named).stream().limit(5).forEach(gap -> text.append(gap).append('\n'));
    return new KindlingException(
        text + "`kindling port --check` lists all that a jar needs.", failure);
  }

  private static boolean isLinkage(Throwable failure) {
    return failure instanceof ClassCastException
        ? String.valueOf(failure.getMessage()).startsWith("class scala.Tuple")
        : failure instanceof LinkageError && !(failure instanceof ExceptionInInitializerError);
  }
}
