package dev.kindling.objects.serial;

import java.io.NotSerializableException;

/** Serialization met an object that it cannot copy. */
public final class Unsendable extends NotSerializableException {
  private static final long serialVersionUID = 1;

  private final transient Object culprit;

  Unsendable(Object culprit) {
    super(culprit.getClass().getName());
    this.culprit = culprit;
  }

  Object culprit() {
    return culprit;
  }
}
