package dev.kindling.operator;

import dev.kindling.KindlingContext;
import dev.kindling.driver.Driver;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Lets Kindling's other modules reach what the public classes keep to themselves. */
public final class Internals {
  private static final VarHandle DRIVER;

  static {
    try {
      DRIVER =
          MethodHandles.privateLookupIn(KindlingContext.class, MethodHandles.lookup())
              .findVarHandle(KindlingContext.class, "driver", Driver.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private Internals() {}

  public static Driver driverOf(KindlingContext context) {
    return (Driver) DRIVER.get(context);
  }
}
