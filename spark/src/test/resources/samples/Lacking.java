package app;

import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/** Each argument reaches one thing that Kindling lacks. */
public class Lacking implements java.util.function.Function<String, Object> {
  static class Listener extends SparkListener {}

  static class Edge extends Tuple2<Integer, Integer> {
    Edge() { super(1, 2); }
  }

  static class Edges {
    static Object make() { return new Edge(); }
  }

  static class Parser {
    static Object make() { return new org.example.Library(); }
  }

  public Object apply(String what) {
    SparkSession session = SparkSession.builder().master("local").getOrCreate();
    try (JavaSparkContext sc = JavaSparkContext.fromSparkContext(session.sparkContext())) {
      return switch (what) {
        case "sql" -> session.sql("select 1");
        case "scala" -> sc.emptyRDD().rdd().dependencies();
        case "new" -> new JavaSerializer(what.isEmpty() ? null : sc.getConf());
        case "task" -> sc.parallelize(List.of(1)).map(org.apache.spark.util.SizeEstimator::estimate).first();
        case "listener" -> new Listener();
        case "final" -> Edges.make();
        case "library" -> Parser.make();
        default -> sc.parallelize(List.of(1, 2)).count();
      };
    }
  }
}
