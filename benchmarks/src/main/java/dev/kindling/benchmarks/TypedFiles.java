package dev.kindling.benchmarks;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.Tuple2;
import dev.kindling.util.FileTrees;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * A grouped sum over files of six columns, whose layout both engines find themselves. Kindling
 * makes whole records, but DuckDB parses only the columns that a query uses. So the sum uses three,
 * as a real one might, or all six for equal work.
 */
@Command(
    name = "files",
    description = "Times csvFile and jsonFile against DuckDB, and against textFile with split.")
final class TypedFiles implements Callable<Integer> {
  private static final int RUNS = 5;
  private static final String REVENUE = "quantity * round(price * 100)::bigint";
  private static final String REST = " + id + length(item) + day(sold)";

  record Sale(long id, String city, String item, int quantity, double price, LocalDate sold) {
    long term(boolean allColumns) {
      return quantity * Math.round(price * 100)
          + (allColumns ? id + item.length() + sold.getDayOfMonth() : 0);
    }
  }

  @Option(names = "--all-columns", description = "Sums over all six columns rather than three.")
  boolean allColumns;

  @Option(names = "--rows", description = "How many rows the files have. Default: 4000000.")
  int rows = 4_000_000;

  @Override
  public Integer call() throws Exception {
    Path folder = Files.createTempDirectory("kindling-files");
    try (KindlingContext sc = new KindlingContext("local[2]", "files");
        Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement settings = duck.createStatement()) {
      settings.execute("set threads = 2");
      settings.execute("set autoinstall_known_extensions = false");
      String csv = folder.resolve("sales.csv").toString();
      String json = folder.resolve("sales.json").toString();
      Map<String, Long> expected = write(csv, json);
      Map<String, Callable<Map<String, Long>>> ways = new LinkedHashMap<>();
      ways.put("csvFile", () -> sum(sc.csvFile(csv, Sale.class)));
      ways.put("textFile and split", () -> sum(byHand(sc.textFile(csv))));
      ways.put("DuckDB, CSV", () -> query(duck, "read_csv", csv));
      ways.put("jsonFile", () -> sum(sc.jsonFile(json, Sale.class)));
      ways.put("DuckDB, JSON", () -> query(duck, "read_json", json));
      Map<String, Double> seconds = new HashMap<>();
      for (Map.Entry<String, Callable<Map<String, Long>>> way : ways.entrySet()) {
        seconds.put(way.getKey(), time(way.getKey(), way.getValue(), expected));
      }
      compare(seconds, "csvFile", "DuckDB, CSV");
      compare(seconds, "csvFile", "textFile and split");
      compare(seconds, "jsonFile", "DuckDB, JSON");
      return 0;
    } finally {
      FileTrees.delete(folder);
    }
  }

  /** Prints and returns the median of a few runs after the first. */
  private static double time(
      String name, Callable<Map<String, Long>> way, Map<String, Long> expected) throws Exception {
    double[] seconds = new double[1 + RUNS];
    for (int run = 0; run < seconds.length; run++) {
      System.gc();
      long began = System.nanoTime();
      Map<String, Long> answer = way.call();
      seconds[run] = (System.nanoTime() - began) / 1e9;
      if (!answer.equals(expected)) {
        throw new IllegalStateException(name + " gave a wrong answer.");
      }
    }
    Arrays.sort(seconds, 1, seconds.length);
    double median = seconds[1 + RUNS / 2];
    System.out.printf(Locale.ROOT, "%-20s %5.2f s (first run %.2f s)%n", name, median, seconds[0]);
    return median;
  }

  private static void compare(Map<String, Double> seconds, String one, String other) {
    System.out.printf(
        Locale.ROOT,
        "%s takes %.2f times as long as %s%n",
        one,
        seconds.getOrDefault(one, Double.NaN) / seconds.getOrDefault(other, Double.NaN),
        other);
  }

  private Map<String, Long> sum(RDD<Sale> sales) {
    boolean all = allColumns;
    return sales
        .mapToPair(sale -> new Tuple2<>(sale.city(), sale.term(all)))
        .reduceByKey(Long::sum)
        .collectAsMap();
  }

  private static RDD<Sale> byHand(RDD<String> lines) {
    return lines
        .filter(line -> !line.startsWith("id,"))
        .map(
            line -> {
              String[] cells = line.split(",", -1);
              return new Sale(
                  Long.parseLong(cells[0]),
                  cells[1],
                  cells[2],
                  Integer.parseInt(cells[3]),
                  Double.parseDouble(cells[4]),
                  LocalDate.parse(cells[5]));
            });
  }

  private Map<String, Long> query(Connection duck, String reader, String path) throws SQLException {
    String sql =
        "select city, sum(%s)::bigint from %s(?) group by city"
            .formatted(allColumns ? REVENUE + REST : REVENUE, reader);
    try (PreparedStatement query = duck.prepareStatement(sql)) {
      query.setString(1, path);
      try (ResultSet result = query.executeQuery()) {
        Map<String, Long> sums = new HashMap<>();
        while (result.next()) {
          sums.put(result.getString(1), result.getLong(2));
        }
        return sums;
      }
    }
  }

  /** Writes the same rows in both formats, and returns the right answer. */
  private Map<String, Long> write(String csvPath, String jsonPath) throws IOException {
    Random random = new Random(1);
    Map<String, Long> sums = new HashMap<>();
    try (Writer csv = Files.newBufferedWriter(Path.of(csvPath));
        Writer json = Files.newBufferedWriter(Path.of(jsonPath))) {
      csv.write("id,city,item,quantity,price,sold\n");
      for (int id = 0; id < rows; id++) {
        String city = "city " + random.nextInt(1000);
        String item = "item " + random.nextInt(100_000);
        int quantity = 1 + random.nextInt(20);
        BigDecimal price = BigDecimal.valueOf(random.nextInt(100_000), 2);
        LocalDate sold = LocalDate.of(2020, 1, 1).plusDays(random.nextInt(2000));
        csv.write(id + "," + city + "," + item + "," + quantity + "," + price + "," + sold + "\n");
        json.write("{\"id\":" + id + ",\"city\":\"" + city + "\",\"item\":\"" + item + "\",");
        json.write("\"quantity\":" + quantity + ",\"price\":" + price + ",");
        json.write("\"sold\":\"" + sold + "\"}\n");
        Sale sale = new Sale(id, city, item, quantity, price.doubleValue(), sold);
        sums.merge(city, sale.term(allColumns), Long::sum);
      }
    }
    return sums;
  }
}
