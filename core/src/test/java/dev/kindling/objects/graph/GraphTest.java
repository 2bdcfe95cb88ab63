package dev.kindling.objects.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.Tuple2;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.util.Casts;
import java.io.EOFException;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.OptionalDataException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A graph's copy is what Java serialization would give, or better. */
@SuppressWarnings("serial")
class GraphTest {
  private static final Serialization SERIALIZATION =
      new Serialization(new Classes(GraphTest.class.getClassLoader()), id -> null);

  private static <T> T copy(T value) {
    return Casts.to(SERIALIZATION.fromBytes(SERIALIZATION.toBytes(value)));
  }

  static final class Bag implements Serializable {
    final Map<String, Integer> entries = new TreeMap<>(Map.of("a", 1));

    private Object writeReplace() {
      return new LinkedHashMap<>(entries);
    }
  }

  static final class Document {
    final Bag narrow = new Bag();
    final Object wide = new Bag();
  }

  @Test
  void aReplacementIsUsedOnlyWhereItFits() {
    Document copy = copy(new Document());
    assertThat(copy.narrow.entries).isEqualTo(Map.of("a", 1));
    assertThat(copy.wide).isEqualTo(Map.of("a", 1));
  }

  static final class Turncoat implements Serializable {
    private Object readResolve() {
      return "something else";
    }
  }

  static final class Holder {
    Turncoat held = new Turncoat();
    Object other;
  }

  @Test
  void refusalsNameTheClassTheFieldAndTheFix() {
    Holder holder = new Holder();
    assertThatThrownBy(() -> copy(holder))
        .hasMessageContainingAll("Holder.held", "java.lang.String", "Give the field");
    holder.other = List.of(Thread.currentThread());
    assertThatThrownBy(() -> copy(holder))
        .hasMessageContainingAll("Holder.other", "java.lang.Thread", "transient");
  }

  static final class Member {
    Object group;
    String name;

    @Override
    public boolean equals(Object other) {
      return other instanceof Member that && name.equals(that.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }
  }

  record Wrapper(Member member) {}

  @Test
  void aCycleSurvivesAnyWrapperFromEitherEnd() {
    for (UnaryOperator<Object> wrap :
        List.<UnaryOperator<Object>>of(
            List::of,
            java.util.Optional::of,
            Collections::singleton,
            member -> new Wrapper((Member) member),
            member -> Collections.unmodifiableList(new ArrayList<>(List.of(member))),
            member -> new HashSet<>(List.of(member)),
            member -> new HashMap<>(Map.of(member, 1)),
            member -> new Tuple2<>(member, 1),
            member -> Map.of(1, member))) {
      Member member = new Member();
      member.name = "m";
      member.group = wrap.apply(member);
      Member copy = copy(member);
      assertThat(wrap.apply(copy)).isEqualTo(copy.group);
      List<Object> both = copy(List.of(member.group, member));
      assertThat(((Member) both.get(1)).group).isSameAs(both.get(0));
    }
  }

  static class Parent {
    transient List<String> log = new ArrayList<>(List.of("made"));
    Object thread = "none";
    int kept;
  }

  static final class Heir extends Parent implements Serializable {}

  @Test
  void aParentThatIsNotSerializableIsConstructedAndKeepsWhatCanBeCopied() {
    Heir heir = new Heir();
    heir.kept = 3;
    heir.thread = new ArrayList<>(List.of(new Heir(), Thread.currentThread()));
    List<Heir> copies = copy(List.of(heir, heir));
    assertThat(copies.get(0)).isSameAs(copies.get(1));
    assertThat(List.of(copies.get(0).log, copies.get(0).thread, copies.get(0).kept))
        .isEqualTo(List.of(List.of("made"), "none", 3));
  }

  static final class Particular implements Serializable {
    private static final ObjectStreamField[] serialPersistentFields = {
      new ObjectStreamField("text", String.class)
    };

    transient List<Object> read;

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.putFields().put("text", "put");
      out.writeFields();
      out.writeShort(5);
      out.writeObject("object");
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      read = new ArrayList<>(List.of(in.readFields().get("text", "")));
      in.registerValidation(() -> read.add("valid"), 0);
      assertThatThrownBy(in::readObject)
          .isInstanceOfSatisfying(OptionalDataException.class, e -> read.add(e.length));
      read.addAll(List.of(in.readShort(), in.read(), in.readObject()));
      assertThatThrownBy(in::readObject)
          .isInstanceOfSatisfying(OptionalDataException.class, e -> read.add(e.eof));
      assertThatThrownBy(in::readInt).isInstanceOf(EOFException.class);
    }
  }

  @Test
  void hooksGetTheStreamsThatJavaWouldGiveThem() {
    assertThat(copy(new Particular()).read)
        .containsExactly("put", 2, (short) 5, -1, "object", true, "valid");
  }

  @Test
  void ordersSurvive() {
    Map<String, Integer> recent = new LinkedHashMap<>(16, 0.75f, true);
    recent.put("a", 1);
    recent.put("b", 2);
    Map<String, Integer> copy = copy(recent);
    assertThat(copy.get("a")).isEqualTo(1);
    assertThat(copy.keySet()).containsExactly("b", "a");
    Set<Integer> roomy = new HashSet<>(1024);
    roomy.addAll(List.of(1, 16, 33, 512));
    assertThat(copy(roomy)).containsExactlyElementsOf(roomy);
  }

  @Test
  void theJdksStatefulObjectsGoOnFromWhereTheyWere() {
    Random random = new Random(1);
    random.nextGaussian();
    assertThat(copy(random).nextGaussian()).isEqualTo(random.nextGaussian());
    assertThat(copy(IntStream.of(1, 5).summaryStatistics()).getSum()).isEqualTo(6);
    assertThat(copy(new StringBuilder("text")).append("!").toString()).isEqualTo("text!");
    assertThat(copy(Pattern.compile("a+")).matcher("aa").matches()).isTrue();
    Exception thrown = new IOException("outer", new IllegalStateException("inner"));
    assertThat(copy(thrown)).hasMessage("outer").hasRootCauseMessage("inner");
    assertThat(copy(thrown).getStackTrace()).isEqualTo(thrown.getStackTrace());
  }
}
