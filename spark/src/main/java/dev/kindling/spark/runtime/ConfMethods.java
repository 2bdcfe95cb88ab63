package dev.kindling.spark.runtime;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.kindling.KindlingConf;
import dev.kindling.core.Tuple2;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import scala.Option;
import scala.collection.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** The methods of SparkConf. */
public final class ConfMethods {
  private ConfMethods() {}

  public static KindlingConf create() {
    return create(true);
  }

  /** Kindling's properties come last, as the options of {@code submit} are among them. */
  public static KindlingConf create(boolean loadDefaults) {
    KindlingConf conf = new KindlingConf();
    for (String prefix : loadDefaults ? List.of("spark.", "kindling.") : List.<String>of()) {
      for (String key : System.getProperties().stringPropertyNames()) {
        if (key.startsWith(prefix)) {
          conf.set(key, System.getProperty(key, ""));
        }
      }
    }
    return conf;
  }

  /** Kindling's codecs need no registration. */
  public static KindlingConf registerKryoClasses(KindlingConf conf, Class<?>[] classes) {
    return conf;
  }

  public static KindlingConf setSparkHome(KindlingConf conf, String home) {
    return conf.set("spark.home", home);
  }

  public static KindlingConf setExecutorEnv(KindlingConf conf, String name, String value) {
    return conf.set("spark.executorEnv." + name, value);
  }

  public static KindlingConf setExecutorEnv(KindlingConf conf, Tuple2<String, String>[] values) {
    Arrays.stream(values).forEach(value -> setExecutorEnv(conf, value._1(), value._2()));
    return conf;
  }

  public static KindlingConf setJars(KindlingConf conf, Seq<String> jars) {
    return conf.setJars(CollectionConverters.asJava(jars).toArray(String[]::new));
  }

  public static KindlingConf setAll(
      KindlingConf conf, scala.collection.Iterable<scala.Tuple2<String, String>> values) {
    for (Object value : CollectionConverters.asJava(values)) {
      if (value instanceof Tuple2<?, ?> pair) {
        conf.set(String.valueOf(pair._1()), String.valueOf(pair._2()));
      } else if (value instanceof scala.Tuple2<?, ?> pair) {
        conf.set(String.valueOf(pair._1()), String.valueOf(pair._2()));
      }
    }
    return conf;
  }

  public static Option<String> getOption(KindlingConf conf, String key) {
    return conf.contains(key) ? Option.apply(conf.get(key)) : Option.empty();
  }

  public static String getAppId(KindlingConf conf) {
    return conf.get(ContextMethods.APP_ID);
  }

  public static long getSizeAsBytes(KindlingConf conf, String key) {
    return getSizeAsBytes(conf, key, conf.get(key));
  }

  public static long getSizeAsBytes(KindlingConf conf, String key, String fallback) {
    return parse(size(conf.get(key, fallback))).getBytes("value");
  }

  public static long getSizeAsBytes(KindlingConf conf, String key, long fallback) {
    return getSizeAsBytes(conf, key, String.valueOf(fallback));
  }

  public static long getTimeAsMs(KindlingConf conf, String key) {
    return getTimeAsMs(conf, key, conf.get(key));
  }

  public static long getTimeAsMs(KindlingConf conf, String key, String fallback) {
    return parse(conf.get(key, fallback).replace("min", "m"))
        .getDuration("value", TimeUnit.MILLISECONDS);
  }

  /** Returns a size in the form that settings take. Spark's {@code 2gb} is their {@code 2g}. */
  public static String size(String text) {
    return text.strip().replaceFirst("(?<=[kmgtpKMGTP])b$", "");
  }

  private static Config parse(String value) {
    return ConfigFactory.parseMap(Map.of("value", value));
  }
}
