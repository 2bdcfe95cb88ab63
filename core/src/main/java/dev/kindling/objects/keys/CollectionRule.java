package dev.kindling.objects.keys;

import dev.kindling.lineage.CurrentTask;
import dev.kindling.util.Refusal;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The rule for a key that is its elements: an array, an optional, or any list, set, map or entry.
 *
 * <p>The last four equal each other across classes, so all classes of one interface must hash
 * alike. Within a JVM, their own {@code hashCode} does. Elsewhere they are hashed by their
 * elements, which is right for a class that keeps its interface's contract. A library's is checked
 * for that.
 */
final class CollectionRule extends KeyRule {
  private enum Kind {
    LIST(List.class),
    SET(Set.class),
    MAP(Map.class),
    ENTRY(Map.Entry.class),
    OPTIONAL(java.util.Optional.class),
    ARRAY(Object[].class),
    /** One without {@code equals}, such as an {@link ArrayDeque}. */
    OTHER(Collection.class);

    final Class<?> type;

    Kind(Class<?> type) {
      this.type = type;
    }
  }

  private final Kind kind;
  private final Class<?> partners;
  private final boolean byIdentity;
  private final boolean trusted;

  private CollectionRule(Kind kind, Class<?> type, Class<?> declaresEquals) {
    this.kind = kind;
    this.partners = kind == Kind.OTHER ? type : kind.type;
    this.byIdentity = declaresEquals == Object.class;
    this.trusted = declaresEquals.getClassLoader() == null;
  }

  static @Nullable CollectionRule of(Class<?> type, Class<?> declaresEquals) {
    for (Kind kind : Kind.values()) {
      if (kind.type.isAssignableFrom(type)
          && (kind != Kind.OTHER || declaresEquals == Object.class)) {
        return new CollectionRule(kind, type, declaresEquals);
      }
    }
    return null;
  }

  private Collection<?> elements(Object key) {
    return switch (kind) {
      case LIST, SET, OTHER -> (Collection<?>) key;
      case MAP -> ((Map<?, ?>) key).entrySet();
      case ENTRY ->
          Arrays.asList(((Map.Entry<?, ?>) key).getKey(), ((Map.Entry<?, ?>) key).getValue());
      case OPTIONAL -> ((java.util.Optional<?>) key).stream().toList();
      case ARRAY -> Arrays.asList((Object[]) key);
    };
  }

  private boolean isOrdered() {
    return kind != Kind.SET && kind != Kind.MAP;
  }

  private boolean keepsContract(Object key) {
    if (trusted) {
      return true;
    }
    int hash = kind == Kind.LIST ? 1 : 0;
    for (Object element : elements(key)) {
      int next = Objects.hashCode(element);
      hash = kind == Kind.LIST ? 31 * hash + next : kind == Kind.ENTRY ? hash ^ next : hash + next;
    }
    return hash == key.hashCode();
  }

  @Override
  boolean widensEquals(Object key) {
    if (byIdentity) {
      return true;
    }
    for (Object element : elements(key)) {
      if (Keys.widensEquals(element)) {
        return keepsContract(key);
      }
    }
    return false;
  }

  @Override
  int hash(Object key, boolean placing) {
    if (CurrentTask.isOnCluster()) {
      return Long.hashCode(digest(key, placing ? Use.PLACEMENT : Use.TABLE, false));
    }
    if (!widensEquals(key)) {
      return key.hashCode();
    }
    int hash = 0;
    for (Object element : elements(key)) {
      int next = Keys.hash(element, placing);
      hash = isOrdered() ? Keys.combine(hash, next) : hash + Keys.combine(next, 0);
    }
    return hash;
  }

  @Override
  long digest(Object key, Use use, boolean byJava) {
    if (!keepsContract(key)) {
      if (use == Use.ESTIMATE) {
        return key.hashCode();
      }
      throw new Refusal(
          key.getClass().getName()
              + " cannot be a key on a cluster: its hashCode is not the one that "
              + kind.type.getSimpleName()
              + " prescribes, so nodes cannot agree on its place. Key by what its equals"
              + " compares.");
    }
    long digest = 0;
    for (Object element : elements(key)) {
      long next = Keys.digest(element, use, byJava);
      digest = isOrdered() ? Keys.combine(digest, next) : digest + Keys.combine(next, 0L);
    }
    return digest;
  }

  @Override
  boolean equal(Object left, Object right) {
    if (left.equals(right)) {
      return true;
    }
    if (!partners.isInstance(right) || !(widensEquals(left) || Keys.widensEquals(right))) {
      return false;
    }
    if (!(KeyRule.of(right.getClass()) instanceof CollectionRule other)
        || !keepsContract(left)
        || !other.keepsContract(right)) {
      return false;
    }
    if (!isOrdered()) {
      return counts(left).equals(counts(right));
    }
    Iterator<?> others = elements(right).iterator();
    for (Object element : elements(left)) {
      if (!others.hasNext() || !Keys.equal(element, others.next())) {
        return false;
      }
    }
    return !others.hasNext();
  }

  private Map<ByValue<Object>, Integer> counts(Object key) {
    Map<ByValue<Object>, Integer> counts = new HashMap<>();
    for (Object element : elements(key)) {
      // A map may give the same entry object each time.
      Object own =
          kind == Kind.MAP ? new AbstractMap.SimpleEntry<>((Map.Entry<?, ?>) element) : element;
      counts.merge(new ByValue<>(own), 1, Integer::sum);
    }
    return counts;
  }
}
