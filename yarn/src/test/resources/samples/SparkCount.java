import com.google.common.base.Splitter;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/** A word count as it is written for Spark, with a library that Spark brings. */
public class SparkCount {
  public static void main(String[] args) {
    SparkSession session = SparkSession.builder().appName("count").getOrCreate();
    new JavaSparkContext(session.sparkContext())
        .textFile(args[0], 4)
        .flatMap(line -> Splitter.on(' ').split(line).iterator())
        .mapToPair(word -> new Tuple2<>(word, 1L))
        .reduceByKey(Long::sum, 3)
        .map(count -> count._1 + " " + count._2)
        .saveAsTextFile(args[1]);
    session.stop();
  }
}
