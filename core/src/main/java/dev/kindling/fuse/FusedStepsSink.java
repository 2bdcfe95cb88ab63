package dev.kindling.fuse;

import dev.kindling.function.Function;
import dev.kindling.lineage.Sink;
import java.lang.invoke.MethodHandles;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The hot method of {@link FusedSteps}. A {@link Specializer} template, in whose copies the tests
 * of kinds fold away.
 */
final class FusedStepsSink extends FusedSteps {
  private static final @Nullable Class<?> FIRST = Specializer.fixedClass(MethodHandles.lookup(), 0);
  private static final @Nullable Class<?> SECOND =
      Specializer.fixedClass(MethodHandles.lookup(), 1);
  private static final @Nullable Class<?> THIRD = Specializer.fixedClass(MethodHandles.lookup(), 2);
  private static final @Nullable Class<?> FOURTH =
      Specializer.fixedClass(MethodHandles.lookup(), 3);
  private static final @Nullable Class<?> FIFTH = Specializer.fixedClass(MethodHandles.lookup(), 4);
  private static final @Nullable Class<?> SIXTH = Specializer.fixedClass(MethodHandles.lookup(), 5);
  private static final int KINDS = Specializer.fixedValue(MethodHandles.lookup(), 6);

  private final Function<Object, Object> first;
  private final Function<Object, Object> second;
  private final Function<Object, Object> third;
  private final Function<Object, Object> fourth;
  private final Function<Object, Object> fifth;
  private final Function<Object, Object> sixth;

  FusedStepsSink(
      Function<Object, Object> first,
      Function<Object, Object> second,
      Function<Object, Object> third,
      Function<Object, Object> fourth,
      Function<Object, Object> fifth,
      Function<Object, Object> sixth,
      Specializer.Fixed kinds,
      Sink<Object> next) {
    super(kinds.value(), next, List.of(first, second, third, fourth, fifth, sixth));
    this.first = first;
    this.second = second;
    this.third = third;
    this.fourth = fourth;
    this.fifth = fifth;
    this.sixth = sixth;
  }

  @Override
  public void accept(Object record) throws Exception {
    int all = KINDS != 0 ? KINDS : kinds;
    Function<Object, Object> step1 = first;
    Function<Object, Object> step2 = second;
    Function<Object, Object> step3 = third;
    Function<Object, Object> step4 = fourth;
    Function<Object, Object> step5 = fifth;
    Function<Object, Object> step6 = sixth;
    if (KINDS != 0
        && (step1.getClass() != FIRST
            || step2.getClass() != SECOND
            || step3.getClass() != THIRD
            || step4.getClass() != FOURTH
            || step5.getClass() != FIFTH
            || step6.getClass() != SIXTH)) {
      throw Specializer.unfit();
    }
    Object value = record;
    if ((all & 3) == MAP) {
      value = step1.call(value);
    } else if ((all & 3) == FILTER && !(Boolean) step1.call(value)) {
      return;
    }
    if (((all >>> 2) & 3) == MAP) {
      value = step2.call(value);
    } else if (((all >>> 2) & 3) == FILTER && !(Boolean) step2.call(value)) {
      return;
    }
    if (((all >>> 4) & 3) == MAP) {
      value = step3.call(value);
    } else if (((all >>> 4) & 3) == FILTER && !(Boolean) step3.call(value)) {
      return;
    }
    if (((all >>> 6) & 3) == MAP) {
      value = step4.call(value);
    } else if (((all >>> 6) & 3) == FILTER && !(Boolean) step4.call(value)) {
      return;
    }
    if (((all >>> 8) & 3) == MAP) {
      value = step5.call(value);
    } else if (((all >>> 8) & 3) == FILTER && !(Boolean) step5.call(value)) {
      return;
    }
    if (((all >>> 10) & 3) == MAP) {
      value = step6.call(value);
    } else if (((all >>> 10) & 3) == FILTER && !(Boolean) step6.call(value)) {
      return;
    }
    next.accept(value);
  }
}
