package dev.kindling.examples;

import dev.kindling.KindlingContext;
import dev.kindling.core.Tuple2;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The best few of each group, found without ever holding a whole group. */
@Command(name = "adverts", description = "Print the three most clicked adverts of each province.")
final class TopAdverts implements Example {
  private static final int PLACES = 3;

  private record Placement(String province, String advert) {}

  private record Score(String advert, long clicks) {}

  @Parameters(
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "A click log with lines of timestamp, province, city, user and advert, separated by white"
              + " space or commas. Default: a small sample.")
  private @Nullable String path;

  @Mixin private TextInput input = new TextInput();

  @Override
  public void run(KindlingContext context, PrintWriter out) {
    input
        .rows(context, path, sample())
        .map(row -> TextInput.fields(row, "timestamp", "province", "city", "user", "advert"))
        .mapToPair(click -> new Tuple2<>(new Placement(click[1], click[4]), 1L))
        .reduceByKey(Long::sum)
        .mapToPair(
            sum ->
                new Tuple2<>(sum._1().province(), List.of(new Score(sum._1().advert(), sum._2()))))
        .reduceByKey(TopAdverts::best)
        .sortByKey()
        .flatMapValues(List::iterator)
        .collect()
        .forEach(
            place ->
                out.println(place._1() + "\t" + place._2().advert() + "\t" + place._2().clicks()));
  }

  private static List<Score> best(List<Score> some, List<Score> others) {
    return Stream.concat(some.stream(), others.stream())
        .sorted(Comparator.comparingLong(Score::clicks).reversed().thenComparing(Score::advert))
        .limit(PLACES)
        .toList();
  }

  private static List<String> sample() {
    List<String> provinces = List.of("Alberta", "Manitoba", "Ontario", "Quebec");
    List<String> adverts = List.of("bikes", "books", "coffee", "films", "shoes", "trains");
    Random random = new Random(1);
    return IntStream.range(0, 1000)
        .mapToObj(
            click ->
                String.join(
                    " ",
                    String.valueOf(1_700_000_000_000L + click),
                    provinces.get(random.nextInt(provinces.size())),
                    "city" + random.nextInt(10),
                    "user" + random.nextInt(100),
                    adverts.get(random.nextInt(adverts.size()))))
        .toList();
  }
}
