package dev.kindling.hadoop.internal;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import org.apache.hadoop.io.WritableUtils;
import org.apache.hadoop.security.Credentials;

/** Tokens and secret keys, in a form that can be sent. */
public final class EncodedCredentials implements Serializable {
  private static final long serialVersionUID = 1;

  private final byte[] bytes;

  private EncodedCredentials(byte[] bytes) {
    this.bytes = bytes;
  }

  public static EncodedCredentials of(Credentials credentials) {
    return new EncodedCredentials(WritableUtils.toByteArray(credentials));
  }

  public Credentials decode() {
    Credentials credentials = new Credentials();
    try {
      credentials.readFields(new DataInputStream(new ByteArrayInputStream(bytes)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return credentials;
  }
}
