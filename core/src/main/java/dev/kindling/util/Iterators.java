package dev.kindling.util;

import dev.kindling.function.Function;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/** Lazy views of iterators, for paths that are not worth a specialized loop. */
public final class Iterators {
  private Iterators() {}

  /** Applies a function to each element as it is read. */
  public static <T, U> Iterator<U> map(
      Iterator<T> elements, Function<? super T, ? extends U> function) {
    return new ComputingIterator<>() {
      @Override
      protected boolean advance() throws Exception {
        return elements.hasNext() && emit(function.call(elements.next()));
      }
    };
  }

  /** Joins the iterators that a function gives, opening each when the one before has ended. */
  public static <T, U> Iterator<U> flatMap(
      Iterator<T> elements, Function<? super T, ? extends Iterator<U>> function) {
    return new ComputingIterator<>() {
      private Iterator<U> current = Collections.emptyIterator();

      @Override
      protected boolean advance() throws Exception {
        while (!current.hasNext()) {
          if (!elements.hasNext()) {
            return false;
          }
          current = function.call(elements.next());
        }
        return emit(current.next());
      }
    };
  }

  /** Returns the elements of one iterator and then those of another. */
  public static <T> Iterator<T> concat(Iterator<T> first, Iterator<T> second) {
    return flatMap(List.of(first, second).iterator(), part -> part);
  }

  /** Returns an iterator of one element, which may be null. */
  public static <T> Iterator<T> of(T element) {
    return Collections.singletonList(element).iterator();
  }

  /** Runs an action when the end is first reached. */
  public static <T> Iterator<T> atEnd(Iterator<T> elements, Runnable action) {
    return new ComputingIterator<>() {
      @Override
      protected boolean advance() {
        if (elements.hasNext()) {
          return emit(elements.next());
        }
        action.run();
        return false;
      }
    };
  }

  /** Reads all the elements into a list. */
  public static <T> List<T> toList(Iterator<T> elements) {
    List<T> all = new ArrayList<>();
    elements.forEachRemaining(all::add);
    return all;
  }
}
