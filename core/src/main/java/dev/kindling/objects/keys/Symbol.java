package dev.kindling.objects.keys;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.analysis.BasicValue;

/** A value in {@link EqualsAnalysis}, of which more is known than its size. */
final class Symbol extends BasicValue {
  /** What is known. */
  sealed interface Meaning {}

  /** What a path leads to from one of the two keys. The empty path is the key itself. */
  record Term(boolean ofOther, List<String> path) implements Meaning {
    Term then(String step) {
      return new Term(ofOther, Stream.concat(path.stream(), Stream.of(step)).toList());
    }
  }

  record Constant(int value) implements Meaning {}

  /** A number that is zero, or else one that is not, exactly if the keys share all these parts. */
  record Test(List<KeyPart> parts, boolean zeroIfSame) implements Meaning {}

  /** The outcome of a test of a key's class, which says nothing of its parts. */
  record ClassTest() implements Meaning {}

  /** An {@code EqualsBuilder} of commons-lang, with what it has compared. */
  record Builder(List<KeyPart> parts) implements Meaning {}

  final Meaning meaning;

  Symbol(@Nullable Type type, Meaning meaning) {
    super(type);
    this.meaning = meaning;
  }

  static @Nullable Meaning of(@Nullable BasicValue value) {
    return value instanceof Symbol symbol ? symbol.meaning : null;
  }

  /** Returns the part that two values are, if they are the same part of the two keys. */
  static @Nullable KeyPart partOf(BasicValue left, BasicValue right, KeyPart.Sameness sameness) {
    return of(left) instanceof Term one
            && of(right) instanceof Term other
            && one.ofOther() != other.ofOther()
            && one.path().equals(other.path())
        ? new KeyPart(one.path(), sameness)
        : null;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Symbol that && meaning.equals(that.meaning);
  }

  @Override
  public int hashCode() {
    return meaning.hashCode();
  }
}
