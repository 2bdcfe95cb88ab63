package dev.kindling.objects.keys;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.model.Primitives;
import dev.kindling.objects.model.ValueTypes;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells apart keys whose own hashes collide, as those of {@code Objects.hash} and of lists do by
 * the dozen. Equal keys that it {@linkplain #covers covers} get the same second hash, so a table
 * may use it for as long as it covers every key.
 */
public abstract class SecondHash {
  private SecondHash() {}

  /** Returns one that covers the key, or null. */
  public static @Nullable SecondHash like(@Nullable Object key) {
    if (key == null) {
      return null;
    }
    SecondHash second =
        KeyRule.of(key.getClass()) instanceof OwnEqualsRule rule
            ? new ByFields(key.getClass(), rule.comparedFields())
            : new ByElements();
    return second.covers(key) ? second : null;
  }

  public abstract boolean covers(@Nullable Object key);

  /** Takes a key that it covers. */
  public abstract int of(Object key);

  /** For exactly one class, by the plain fields that its {@code equals} is proven to compare. */
  private static final class ByFields extends SecondHash {
    private final Class<?> type;
    private final FieldModel[] fields;

    ByFields(Class<?> type, List<FieldModel> compared) {
      this.type = type;
      this.fields = compared.stream().filter(ByFields::isPlain).toArray(FieldModel[]::new);
    }

    /** Floating-point numbers are not, since 0.0 may have been found equal to -0.0. */
    private static boolean isPlain(FieldModel field) {
      Class<?> type = field.type();
      return type != double.class
          && type != float.class
          && type != Double.class
          && type != Float.class
          && (type.isPrimitive()
              || (Modifier.isFinal(type.getModifiers()) && ValueTypes.isImmutable(type)));
    }

    @Override
    public boolean covers(@Nullable Object key) {
      return key != null && key.getClass() == type && fields.length > 0;
    }

    @Override
    public int of(Object key) {
      int hash = 0;
      for (FieldModel field : fields) {
        hash =
            Keys.combine(
                hash,
                field.code() == Primitives.REFERENCE
                    ? Objects.hashCode(field.get(key))
                    : (int) Keys.scramble(field.getBits(key)));
      }
      return hash;
    }
  }

  /** For the JDK's usual lists, of strings and whole numbers. */
  private static final class ByElements extends SecondHash {
    private static final Class<?> AS_LIST = Arrays.asList().getClass();
    private static final Class<?> OF_FEW = List.of(1).getClass();
    private static final Class<?> OF_MANY = List.of().getClass();

    @Override
    public boolean covers(@Nullable Object key) {
      Class<?> type = key == null ? null : key.getClass();
      if (type != ArrayList.class && type != AS_LIST && type != OF_FEW && type != OF_MANY) {
        return false;
      }
      for (Object element : (List<?>) requireNonNull(key)) {
        if (!(element instanceof String || element instanceof Integer || element instanceof Long)) {
          return false;
        }
      }
      return true;
    }

    @Override
    public int of(Object key) {
      int hash = 0;
      for (Object element : (List<?>) key) {
        hash = Keys.combine(hash, element.hashCode());
      }
      return hash;
    }
  }
}
