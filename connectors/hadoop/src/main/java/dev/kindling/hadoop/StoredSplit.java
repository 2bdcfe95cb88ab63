package dev.kindling.hadoop;

import dev.kindling.core.KindlingException;
import dev.kindling.util.Casts;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.serializer.Deserializer;
import org.apache.hadoop.io.serializer.SerializationFactory;
import org.apache.hadoop.io.serializer.Serializer;
import org.jspecify.annotations.Nullable;

/** An input split of either API in Hadoop's own encoding, with the hosts that hold its data. */
record StoredSplit(Class<?> type, byte[] bytes, List<String> hosts, String description)
    implements Serializable {
  static StoredSplit of(Object split, String @Nullable [] hosts, Configuration conf)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Serializer<Object> serializer =
        new SerializationFactory(conf).getSerializer(Casts.<Class<Object>>to(split.getClass()));
    if (serializer == null) {
      throw new IOException("The split " + split.getClass().getName() + " is not Writable");
    }
    serializer.open(bytes);
    serializer.serialize(split);
    serializer.close();
    return new StoredSplit(
        split.getClass(),
        bytes.toByteArray(),
        hosts == null ? List.of() : List.of(hosts),
        split.toString());
  }

  Object open(Configuration conf) throws IOException {
    Deserializer<?> deserializer = new SerializationFactory(conf).getDeserializer(type);
    deserializer.open(new ByteArrayInputStream(bytes));
    return deserializer.deserialize(null);
  }

  KindlingException unreadable(IOException cause) {
    return new KindlingException("Cannot read " + description + ": " + cause, cause);
  }
}
