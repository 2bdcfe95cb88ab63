package dev.kindling.spark.runtime;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import java.util.Arrays;
import java.util.List;
import scala.Option;
import scala.collection.Iterator;
import scala.jdk.javaapi.CollectionConverters;

/** The methods that Scala's tuples have beyond Kindling's. */
public final class ScalaMethods {
  private ScalaMethods() {}

  /** Converts the result of a method that returns an Option on Spark. */
  public static <T> Option<T> option(Optional<T> value) {
    return Option.apply(value.orNull());
  }

  public static Tuple2<Integer, Integer> create(int first, int second) {
    return new Tuple2<>(first, second);
  }

  public static Tuple2<Long, Long> create(long first, long second) {
    return new Tuple2<>(first, second);
  }

  public static Tuple2<Double, Double> create(double first, double second) {
    return new Tuple2<>(first, second);
  }

  public static <A, B> Tuple2<A, B> copy(Tuple2<?, ?> tuple, A first, B second) {
    return new Tuple2<>(first, second);
  }

  public static <A, B, C> Tuple3<A, B, C> copy(Tuple3<?, ?, ?> tuple, A first, B second, C third) {
    return new Tuple3<>(first, second, third);
  }

  public static <A, B, C, D> Tuple4<A, B, C, D> copy(
      Tuple4<?, ?, ?, ?> tuple, A first, B second, C third, D fourth) {
    return new Tuple4<>(first, second, third, fourth);
  }

  public static int productArity(Comparable<?> tuple) {
    return fields(tuple).size();
  }

  public static Object productElement(Comparable<?> tuple, int index) {
    return fields(tuple).get(index);
  }

  public static Iterator<?> productIterator(Comparable<?> tuple) {
    return CollectionConverters.asScala(fields(tuple).iterator());
  }

  private static List<?> fields(Comparable<?> tuple) {
    if (tuple instanceof Tuple2<?, ?> two) {
      return Arrays.asList(two._1(), two._2());
    }
    if (tuple instanceof Tuple3<?, ?, ?> three) {
      return Arrays.asList(three._1(), three._2(), three._3());
    }
    Tuple4<?, ?, ?, ?> four = (Tuple4<?, ?, ?, ?>) tuple;
    return Arrays.asList(four._1(), four._2(), four._3(), four._4());
  }
}
