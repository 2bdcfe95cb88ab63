package dev.kindling.objects.serial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.KindlingException;
import dev.kindling.function.Function0;
import dev.kindling.lineage.CallSite;
import dev.kindling.util.Casts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Test;

class ClosuresTest {
  private static final Serialization SERIALIZATION =
      new Serialization(new Classes(ClosuresTest.class.getClassLoader()), id -> null);
  private final int factor = new int[3].length;

  record Person(String name, int age) {}

  static final class Pool implements Serializable {
    private static final long serialVersionUID = 1;
    final List<Object> workers = new ArrayList<>(List.of("idle", Thread.currentThread()));
  }

  private static Closures snapshot(Function0<?>... functions) {
    return new Closures(
        Arrays.stream(functions)
            .map(function -> new Closures.Given(function, new CallSite("map", "Report.java:41")))
            .toList(),
        SERIALIZATION);
  }

  private static IntFunction<Object> task(Closures closures) {
    return closures.forTask(SERIALIZATION, (id, empty) -> empty);
  }

  private static Object call(IntFunction<Object> task, int index) throws Exception {
    return ((Function0<?>) task.apply(index)).call();
  }

  /** Returns a value as a task in another process gets it. */
  private static <T> T sent(T captured) throws Exception {
    return Casts.to(
        call(
            task(
                Casts.to(SERIALIZATION.fromBytes(SERIALIZATION.toBytes(snapshot(() -> captured))))),
            0));
  }

  @Test
  void anErrorGivesTheLineAndThePathToTheCulprit() {
    Pool pool = new Pool();
    Map<String, Pool> pools = Map.of("main", pool);
    assertThatThrownBy(() -> snapshot(() -> pool.workers.size()))
        .isInstanceOf(KindlingException.class)
        .hasMessageContaining(
            "map at Report.java:41 captures (Pool).workers[1] (java.lang.Thread)");
    assertThatThrownBy(() -> snapshot(pools::size)).hasMessageContaining("[main].workers[1]");
    assertThatThrownBy(() -> snapshot(() -> factor))
        .hasMessageContaining("captures this (" + getClass().getName())
        .hasMessageContaining("local variables");
  }

  @Test
  void whatCannotChangeIsSharedUncopied() {
    Person person = new Person("Ada", 36);
    Function0<String> function = person::name;
    assertThat(task(snapshot(function)).apply(0)).isSameAs(function);
  }

  @Test
  void functionsThatShareACaptureShareItsCopyWithinATask() throws Exception {
    int[] shared = {0};
    int[] own = {0};
    Closures closures = snapshot(() -> ++shared[0], () -> ++own[0], () -> shared[0] + 10);
    shared[0] = 100;
    IntFunction<Object> task = task(closures);
    assertThat(List.of(call(task, 0), call(task, 1), call(task, 2))).containsExactly(1, 1, 11);
    assertThat(call(task(closures), 2)).isEqualTo(10);
  }

  @Test
  void recordsNeedNotBeSerializable() throws Exception {
    assertThat(sent(new ArrayList<>(List.of(new Person("Ada", 36)))))
        .containsExactly(new Person("Ada", 36));
  }

  @Test
  void comparatorsMayBePlainLambdas() throws Exception {
    List<Person> people = List.of(new Person("b", 2), new Person("C", 1), new Person("a", 2));
    int sign = -factor;
    for (Comparator<Person> order :
        List.<Comparator<Person>>of(
            Comparator.comparing(Person::name),
            Comparator.comparingInt(Person::age).reversed().thenComparing(Person::name),
            Comparator.comparingLong(Person::age),
            Comparator.comparingDouble(Person::age),
            Comparator.comparing(Person::name, String::compareToIgnoreCase),
            Comparator.nullsFirst(Comparator.comparing(person -> person.age() * sign)),
            (left, right) -> sign * left.name().compareTo(right.name()))) {
      assertThat(people.stream().sorted(sent(sent(order))))
          .containsExactlyElementsOf(people.stream().sorted(order).toList());
    }
  }

  @Test
  void soMayAnyOtherFunction() throws Exception {
    assertThat(ClosuresTest.<Supplier<List<String>>>sent(ArrayList::new).get()).isEmpty();
    assertThat(ClosuresTest.<Predicate<String>>sent("abc"::startsWith).negate().test("ab"))
        .isFalse();
    assertThat(ClosuresTest.<ToIntFunction<Long>>sent(Long::intValue).applyAsInt(5L)).isEqualTo(5);
    assertThat(ClosuresTest.<BinaryOperator<Integer>>sent(Integer::sum).apply(2, 3)).isEqualTo(5);
    assertThat(ClosuresTest.<ToIntFunction<List<String>>>sent(List::size).applyAsInt(List.of("a")))
        .isEqualTo(1);
  }
}
