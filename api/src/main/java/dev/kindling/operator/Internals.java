package dev.kindling.operator;

import dev.kindling.KindlingContext;
import dev.kindling.RDDActions;
import dev.kindling.driver.ApiCall;
import dev.kindling.driver.Driver;
import dev.kindling.io.Connector;
import dev.kindling.lineage.RddVertex;
import dev.kindling.util.Casts;
import dev.kindling.util.Failures;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;

/** Lets Kindling's other modules reach what the public classes keep to themselves. */
public final class Internals implements Connector {
  private static final VarHandle DRIVER;
  private static final MethodHandle VERTEX;
  private static final MethodHandle CALL;

  static {
    try {
      DRIVER =
          MethodHandles.privateLookupIn(KindlingContext.class, MethodHandles.lookup())
              .findVarHandle(KindlingContext.class, "driver", Driver.class);
      MethodHandles.Lookup rdd =
          MethodHandles.privateLookupIn(RDDActions.class, MethodHandles.lookup());
      VERTEX = rdd.findVirtual(RDDActions.class, "vertex", MethodType.methodType(RddVertex.class));
      CALL = rdd.findVirtual(RDDActions.class, "call", MethodType.methodType(ApiCall.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private Internals() {}

  public static Driver driverOf(KindlingContext context) {
    return (Driver) DRIVER.get(context);
  }

  public static <T> RddVertex<T> vertexOf(RDDActions<T> rdd) {
    return Casts.to(invoke(VERTEX, rdd));
  }

  /** Describes the call that is now on this thread's stack, as the RDD's own actions do. */
  public static ApiCall callOn(RDDActions<?> rdd) {
    return (ApiCall) invoke(CALL, rdd);
  }

  private static Object invoke(MethodHandle method, RDDActions<?> rdd) {
    try {
      return method.invoke(rdd);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }
}
