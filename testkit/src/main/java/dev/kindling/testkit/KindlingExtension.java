package dev.kindling.testkit;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorSystem;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.settings.Setting;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives each test a {@link KindlingContext} of its own, and its {@link Faults}, as parameters of
 * the test and of its {@code @BeforeEach} and {@code @AfterEach} methods.
 *
 * <p>Afterwards it closes the context, and fails the test if that leaked: if a job was still
 * running, a task would not stop, memory or disk stayed reserved, or a thread of the context
 * outlived it. A persisted RDD is no leak, since the engine frees it once nothing refers to it.
 *
 * <pre>
 * &#64;ExtendWith(KindlingExtension.class)
 * class ReportTest {
 *   &#64;Test
 *   void counts(KindlingContext sc) {
 *     assertEquals(10, sc.range(0, 10).count());
 *   }
 * }
 * </pre>
 */
public final class KindlingExtension implements ParameterResolver, AfterEachCallback {
  private static final ExtensionContext.Namespace NAMESPACE =
      ExtensionContext.Namespace.create(KindlingExtension.class);

  private final KindlingConf conf;
  private final @Nullable ActorSystem<?> host;

  /** Makes contexts on {@code local[2]}. */
  public KindlingExtension() {
    this(new KindlingConf());
  }

  /** Makes contexts with these settings, on {@code local[2]} unless they name a master. */
  public KindlingExtension(KindlingConf conf) {
    this(null, conf);
  }

  /** As {@link #KindlingExtension(KindlingConf)}, in an actor system such as an ActorTestKit's. */
  public KindlingExtension(KindlingConf conf, ActorSystem<?> host) {
    this(requireNonNull(host), conf);
  }

  private KindlingExtension(@Nullable ActorSystem<?> host, KindlingConf conf) {
    this.conf = conf.clone().setIfMissing(Setting.MASTER.key(), "local[2]");
    this.host = host;
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext test) {
    Class<?> type = parameter.getParameter().getType();
    return type == KindlingContext.class || type == Faults.class;
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext test) {
    if (test.getTestMethod().isEmpty()) {
      throw new ParameterResolutionException(
          "A context belongs to one test. Ask for it in the test's method or in a @BeforeEach"
              + " method.");
    }
    KindlingContext context =
        test.getStore(NAMESPACE)
            .getOrComputeIfAbsent(
                this,
                key -> host == null ? new KindlingContext(conf) : new KindlingContext(conf, host),
                KindlingContext.class);
    return parameter.getParameter().getType() == Faults.class ? new Faults(context) : context;
  }

  @Override
  public void afterEach(ExtensionContext test) {
    KindlingContext context = test.getStore(NAMESPACE).remove(this, KindlingContext.class);
    List<String> leaks = context == null ? List.of() : Leaks.close(context);
    if (!leaks.isEmpty()) {
      throw new AssertionError("The test leaked. " + String.join(" ", leaks));
    }
  }
}
