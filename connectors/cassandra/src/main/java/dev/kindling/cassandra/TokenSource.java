package dev.kindling.cassandra;

import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DriverException;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.metadata.TokenMap;
import com.datastax.oss.driver.api.core.metadata.schema.TableMetadata;
import com.datastax.oss.driver.api.core.metadata.token.Token;
import com.datastax.oss.driver.api.core.metadata.token.TokenRange;
import dev.kindling.core.KindlingException;
import dev.kindling.core.Source;
import dev.kindling.core.TaskContext;
import dev.kindling.function.Function;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Text;
import java.io.Serializable;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table, cut at tokens. The ring is treated as a line with open ends, so no range wraps and every
 * row is in exactly one.
 */
record TokenSource<T>(
    ConnectionSettings address,
    String keyspace,
    String table,
    List<String> columns,
    int count,
    Function<Row, T> mapper)
    implements Source<TokenSource.Share, T> {
  /** The tokens above one and up to another, in the driver's spelling. Null is an open end. */
  record Range(@Nullable String after, @Nullable String last, List<String> hosts)
      implements Serializable {}

  /** One task's ranges, with the query that they narrow and the expression for a row's token. */
  record Share(String keyspace, String select, String token, List<Range> ranges)
      implements Serializable {}

  @Override
  public List<Share> partitions() {
    try (CqlSession session = address.connect()) {
      TableMetadata schema =
          named(
              named(session.getMetadata().getKeyspaces(), keyspace, "keyspace").getTables(),
              table,
              "table");
      String fetched =
          columns.isEmpty()
              ? "*"
              : columns.stream()
                  .map(
                      column -> named(schema.getColumns(), column, "column").getName().asCql(false))
                  .collect(Collectors.joining(", "));
      String select =
          "SELECT "
              + fetched
              + " FROM "
              + schema.getKeyspace().asCql(false)
              + "."
              + schema.getName().asCql(false);
      String token =
          schema.getPartitionKey().stream()
              .map(column -> column.getName().asCql(false))
              .collect(Collectors.joining(", ", "token(", ")"));
      List<Range> ranges = ranges(ring(session), schema.getKeyspace());
      int shares = Math.min(count, ranges.size());
      return IntStream.range(0, shares)
          .mapToObj(
              i ->
                  new Share(
                      schema.getKeyspace().asInternal(),
                      select,
                      token,
                      List.copyOf(
                          ranges.subList(
                              (int) ((long) i * ranges.size() / shares),
                              (int) ((i + 1L) * ranges.size() / shares)))))
          .toList();
    } catch (DriverException e) {
      throw address.failure("read from", e);
    }
  }

  /** Only names that the cluster itself reports, and quoted, become part of a query. */
  private <M> M named(Map<CqlIdentifier, M> known, String name, String kind) {
    M found =
        known.getOrDefault(
            CqlIdentifier.fromInternal(name),
            known.get(CqlIdentifier.fromInternal(name.toLowerCase(Locale.ROOT))));
    if (found == null) {
      throw new KindlingException(
          address
              + " has no "
              + kind
              + " '"
              + name
              + "'. It has "
              + Text.clip(known.keySet().toString(), 400)
              + ".");
    }
    return found;
  }

  private TokenMap ring(CqlSession session) {
    return session
        .getMetadata()
        .getTokenMap()
        .orElseThrow(
            () ->
                new KindlingException(
                    address
                        + " reports no tokens. Its partitioner is unknown to the driver, or token"
                        + " metadata is turned off."));
  }

  private List<Range> ranges(TokenMap ring, CqlIdentifier within) {
    TreeSet<Token> cuts = new TreeSet<>();
    // Finer than the shares, so that those come out about even although the ring's own ranges are
    // not.
    int pieces = (int) (4L * count / ring.getTokenRanges().size()) + 1;
    for (TokenRange range : ring.getTokenRanges()) {
      range.splitEvenly(pieces).forEach(piece -> cuts.add(piece.getEnd()));
    }
    // As an upper bound, the least token means no bound at all.
    cuts.removeIf(cut -> ring.newTokenRange(cut, cut).isFullRing());
    List<Range> ranges = new ArrayList<>();
    String after = null;
    for (Token cut : cuts) {
      ranges.add(
          new Range(
              after,
              ring.format(cut),
              ring.getReplicas(within, cut).stream()
                  .flatMap(node -> node.getBroadcastRpcAddress().stream())
                  .map(InetSocketAddress::getHostString)
                  .sorted()
                  .toList()));
      after = ring.format(cut);
    }
    ranges.add(new Range(after, null, ranges.isEmpty() ? List.of() : ranges.get(0).hosts()));
    // Ranges with the same replicas go to the same task, which can then run beside them.
    ranges.sort(Comparator.comparing(range -> range.hosts().toString()));
    return ranges;
  }

  @Override
  public List<String> preferredLocations(Share share) {
    return share.ranges().get(share.ranges().size() / 2).hosts();
  }

  @Override
  public Iterator<T> compute(Share share, TaskContext task) {
    try {
      return new Rows(address.connect(), share);
    } catch (DriverException e) {
      throw address.failure("read from", e);
    }
  }

  private final class Rows extends ComputingIterator<T> implements AutoCloseable {
    private final CqlSession session;
    private final Share share;
    private final Iterator<Range> ranges;
    private @Nullable AsyncResultSet page;

    Rows(CqlSession session, Share share) {
      this.session = session;
      this.share = share;
      this.ranges = share.ranges().iterator();
    }

    @Override
    protected boolean advance() throws Exception {
      try {
        // A page may be empty and still have others after it.
        while (page == null || page.remaining() == 0) {
          if (page != null && page.hasMorePages()) {
            page = ConnectionSettings.waitFor(page.fetchNextPage());
          } else if (ranges.hasNext()) {
            page = ConnectionSettings.waitFor(session.executeAsync(query(ranges.next())));
          } else {
            close();
            return false;
          }
        }
      } catch (DriverException e) {
        throw address.failure("read from", e);
      }
      return emit(mapper.call(requireNonNull(page.one())));
    }

    private BoundStatement query(Range range) throws InterruptedException {
      StringJoiner conditions = new StringJoiner(" AND ", " WHERE ", "").setEmptyValue("");
      List<Token> bounds = new ArrayList<>();
      if (range.after() != null) {
        conditions.add(share.token() + " > ?");
        bounds.add(ring(session).parse(range.after()));
      }
      if (range.last() != null) {
        conditions.add(share.token() + " <= ?");
        bounds.add(ring(session).parse(range.last()));
      }
      return ConnectionSettings.waitFor(session.prepareAsync(share.select() + conditions))
          .bind(bounds.toArray())
          .setIdempotent(true)
          .setRoutingKeyspace(CqlIdentifier.fromInternal(share.keyspace()))
          .setRoutingToken(range.last() == null ? null : bounds.get(bounds.size() - 1));
    }

    @Override
    public void close() {
      session.close();
    }
  }
}
