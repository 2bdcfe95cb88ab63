package dev.kindling.objects.graph;

import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Classes that a writer and a reader both know by number, so that no graph describes them. */
public final class KnownClasses {
  public static final KnownClasses NONE = new KnownClasses(List.of());

  private final Layout[] layouts;
  private final IdentityHashMap<Layout, Integer> numbers = new IdentityHashMap<>();

  public KnownClasses(List<? extends Class<?>> classes) {
    layouts = new Layout[classes.size()];
    for (int i = 0; i < layouts.length; i++) {
      layouts[i] = Layout.of(classes.get(i));
      numbers.put(layouts[i], i);
    }
  }

  public int size() {
    return layouts.length;
  }

  Layout get(int number) {
    return layouts[number];
  }

  @Nullable Integer numberOf(Layout layout) {
    return numbers.get(layout);
  }
}
