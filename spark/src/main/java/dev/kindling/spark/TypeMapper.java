package dev.kindling.spark;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.RDDLike;
import dev.kindling.core.Tuple2;
import dev.kindling.spark.runtime.LogLevels;
import dev.kindling.spark.runtime.Session;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.Remapper;

/** Gives each type in a class file the name that it has here, and notes those that have none. */
final class TypeMapper extends Remapper {
  static final String SPARK = "org/apache/spark/";
  static final String KRYO = "com/esotericsoftware/kryo/";

  private static final String GUAVA = "com/google/common/";

  /** Spark's jars hold Guava under other names too, which an IDE offers like any others. */
  private static final List<String> GUAVA_COPIES =
      List.of("org/sparkproject/guava/", "org/apache/curator/shaded/" + GUAVA);

  private static final Map<String, String> NAMES = new HashMap<>();

  static {
    SparkNames.classes()
        .forEach((from, to) -> NAMES.put(from.replace('.', '/'), to.replace('.', '/')));
    put(SPARK + "SparkContext", KindlingContext.class);
    put(SPARK + "rdd/RDD", RDD.class);
    put(SPARK + "api/java/AbstractJavaRDDLike", RDDLike.class);
    for (String sql : new String[] {SPARK + "sql/", SPARK + "sql/classic/"}) {
      put(sql + "SparkSession", Session.class);
      put(sql + "SparkSession$Builder", Session.Builder.class);
      put(sql + "SparkSessionBuilder", Session.Builder.class);
      put(sql + "RuntimeConfig", Session.Values.class);
      put(sql + "DataFrameReader", Session.Reader.class);
      put(sql + "Dataset", Session.Lines.class);
    }
    put("scala/Product2", Tuple2.class);
    put("org/apache/logging/log4j/core/config/Configurator", LogLevels.class);
    NAMES.put("scala/collection/JavaConversions", "scala/collection/JavaConverters");
  }

  private final ProgramClasses program;
  private final Set<String> absent = new TreeSet<>();

  TypeMapper(ProgramClasses program) {
    super(Opcodes.ASM9);
    this.program = program;
  }

  private static void put(String name, Class<?> type) {
    NAMES.put(name, Type.getInternalName(type));
  }

  @Override
  public String map(String name) {
    if (isAbsent(name)) {
      absent.add(name);
    }
    if (name.startsWith("scala/Tuple2$mc")) {
      return Type.getInternalName(Tuple2.class);
    }
    if (program.has(name)) {
      return name;
    }
    for (String copy : GUAVA_COPIES) {
      if (name.startsWith(copy)) {
        return GUAVA + name.substring(copy.length());
      }
    }
    return NAMES.getOrDefault(name, name);
  }

  /** Returns whether the type becomes one whose methods may differ. */
  boolean isMapped(String name) {
    String here = map(name);
    return !here.equals(name) && !here.startsWith(GUAVA);
  }

  /** Returns whether the type is one of Spark's or Kryo's that has no counterpart. */
  boolean isAbsent(String name) {
    return (name.startsWith(SPARK) || name.startsWith(KRYO))
        && !NAMES.containsKey(name)
        && !program.has(name);
  }

  /** Returns the absent types that have been met so far. */
  Set<String> absent() {
    return absent;
  }
}
