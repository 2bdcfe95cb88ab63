package dev.kindling.hadoop.internal;

import org.apache.hadoop.shaded.javax.ws.rs.core.Application;
import org.apache.hadoop.shaded.javax.ws.rs.core.Link;
import org.apache.hadoop.shaded.javax.ws.rs.core.MediaType;
import org.apache.hadoop.shaded.javax.ws.rs.core.Response;
import org.apache.hadoop.shaded.javax.ws.rs.core.UriBuilder;
import org.apache.hadoop.shaded.javax.ws.rs.core.Variant;
import org.apache.hadoop.shaded.javax.ws.rs.ext.RuntimeDelegate;

/**
 * Makes {@code webhdfs://} work on Hadoop's shaded client jars. Its client parses each reply's
 * content type through JAX-RS, of which those jars hold the API but no implementation.
 */
public final class WebHdfsSupport {
  private WebHdfsSupport() {}

  /** Supplies the one parser that is needed, unless there is a whole implementation. */
  public static void install() {
    try {
      MediaTypesOnly.installIfMissing();
    } catch (NoClassDefFoundError notShaded) {
      // Hadoop's plain jars bring their own.
    }
  }

  private static final class MediaTypesOnly extends RuntimeDelegate {
    static void installIfMissing() {
      try {
        RuntimeDelegate.getInstance();
      } catch (RuntimeException missing) {
        RuntimeDelegate.setInstance(new MediaTypesOnly());
      }
    }

    @Override
    public <T> HeaderDelegate<T> createHeaderDelegate(Class<T> type) {
      return new HeaderDelegate<>() {
        @Override
        public T fromString(String header) {
          String[] parts = header.split(";", 2)[0].strip().split("/", 2);
          return type.cast(new MediaType(parts[0], parts.length > 1 ? parts[1] : ""));
        }

        @Override
        public String toString(T value) {
          MediaType media = (MediaType) value;
          return media.getType() + "/" + media.getSubtype();
        }
      };
    }

    private static UnsupportedOperationException unsupported() {
      return new UnsupportedOperationException(
          "Hadoop's client jars hold no JAX-RS implementation");
    }

    @Override
    public UriBuilder createUriBuilder() {
      throw unsupported();
    }

    @Override
    public Response.ResponseBuilder createResponseBuilder() {
      throw unsupported();
    }

    @Override
    public Variant.VariantListBuilder createVariantListBuilder() {
      throw unsupported();
    }

    @Override
    public <T> T createEndpoint(Application application, Class<T> type) {
      throw unsupported();
    }

    @Override
    public Link.Builder createLinkBuilder() {
      throw unsupported();
    }
  }
}
