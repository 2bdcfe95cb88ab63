package dev.kindling.objects.keys;

import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * Finds the parts that two keys must share for their {@code equals} to be true. It follows every
 * way through that method's bytecode, and through the methods that it passes a key to, and keeps
 * what all the ways that may end in true have compared. What it does not understand proves nothing,
 * so the answer may lack parts, and never has one too many.
 */
final class EqualsAnalysis {
  private static final int MOST_STEPS = 200_000;
  private static final int DEEPEST_CALL = 5;
  private static final String EQUALS = "(Ljava/lang/Object;)Z";

  /**
   * What is known on one way through the code.
   *
   * @param nulls the terms found to be null
   * @param unsure whether the way depended on something that is not understood
   */
  private record Facts(Set<KeyPart> same, Set<Symbol.Term> nulls, boolean unsure) {
    Facts withSame(List<KeyPart> parts) {
      Set<KeyPart> all = new HashSet<>(same);
      Set<Symbol.Term> rest = new HashSet<>(nulls);
      for (KeyPart part : parts) {
        all.add(part);
        rest.removeIf(term -> term.path().equals(part.path()));
      }
      return new Facts(all, rest, unsure);
    }

    Facts withNull(Symbol.Term term) {
      if (nulls.contains(new Symbol.Term(!term.ofOther(), term.path()))) {
        return withSame(List.of(new KeyPart(term.path(), KeyPart.Sameness.EQUALS)));
      }
      Set<Symbol.Term> all = new HashSet<>(nulls);
      all.add(term);
      return new Facts(same, all, unsure);
    }

    Facts doubted() {
      return new Facts(same, nulls, true);
    }

    /** Identity implies equality, and that implies equality but for case. */
    boolean implies(KeyPart part) {
      for (KeyPart known : same) {
        if (known.path().isEmpty()
            || (known.path().equals(part.path())
                && (known.sameness() == part.sameness()
                    || known.sameness() == KeyPart.Sameness.IDENTITY
                    || part.sameness() == KeyPart.Sameness.IGNORING_CASE))) {
          return true;
        }
      }
      return false;
    }
  }

  private record State(int at, Frame<BasicValue> frame, Facts facts) {}

  private record Outcome(@Nullable BasicValue value, Facts facts) {}

  private final Bytecode code;
  private final SymbolInterpreter interpreter;
  private final List<Facts> waysToTrue = new ArrayList<>();
  private final List<KeyPart> parts = new ArrayList<>();
  private boolean complete = true;
  private final boolean open;
  private int steps;

  /** Takes the superclasses' methods too, since an instance may be equal to one of theirs. */
  EqualsAnalysis(Class<?> type, Bytecode code) {
    this.code = code;
    this.interpreter = new SymbolInterpreter(code);
    Set<String> family = new HashSet<>();
    Class<?> owner = KeyRule.declarer(type, "equals", Object.class);
    for (; owner != Object.class && owner != Record.class; owner = declarerAbove(owner)) {
      family.add(Type.getInternalName(owner));
      if (family.size() == 1 || !Modifier.isAbstract(owner.getModifiers())) {
        follow(code.find(owner, "equals", EQUALS));
      }
    }
    open = !family.containsAll(interpreter.acceptedClasses);
    Set<KeyPart> compared = new HashSet<>();
    waysToTrue.forEach(way -> compared.addAll(way.same()));
    for (KeyPart part : compared) {
      if (!open && !part.path().isEmpty() && isShared(part)) {
        parts.add(part);
      }
    }
    parts.removeIf(part -> part.path().equals(List.of("getClass()")));
    parts.sort(Comparator.comparing(KeyPart::toString));
    for (KeyPart part : compared) {
      complete &=
          part.path().isEmpty()
              || part.path().equals(List.of("getClass()"))
              || parts.stream().anyMatch(kept -> kept.path().equals(part.path()));
    }
    complete &= !open && waysToTrue.stream().noneMatch(Facts::unsure);
  }

  private static Class<?> declarerAbove(Class<?> owner) {
    Class<?> parent = owner.getSuperclass();
    return parent == null ? Object.class : KeyRule.declarer(parent, "equals", Object.class);
  }

  private boolean isShared(KeyPart part) {
    return waysToTrue.stream().allMatch(way -> way.implies(part));
  }

  /** Returns parts that equal keys share, in an order that every JVM agrees on. */
  List<KeyPart> parts() {
    return List.copyOf(parts);
  }

  /** Returns whether {@code equals} compares nothing but those parts. */
  boolean isComplete() {
    return complete;
  }

  /** Returns whether a key may equal one of a class with another {@code equals}. */
  boolean acceptsOtherClasses() {
    return open;
  }

  private void follow(Bytecode.@Nullable Code equals) {
    Facts none = new Facts(Set.of(), Set.of(), false);
    List<BasicValue> keys =
        List.of(
            new Symbol(Type.getType(Object.class), new Symbol.Term(false, List.of())),
            new Symbol(Type.getType(Object.class), new Symbol.Term(true, List.of())));
    for (Outcome outcome : run(equals, keys, none, 0)) {
      Symbol.Meaning result = Symbol.of(outcome.value());
      if (result instanceof Symbol.Test test && !test.zeroIfSame()) {
        waysToTrue.add(outcome.facts().withSame(test.parts()));
      } else if (!(result instanceof Symbol.Constant constant)) {
        waysToTrue.add(outcome.facts().doubted());
      } else if (constant.value() != 0) {
        waysToTrue.add(outcome.facts());
      }
    }
  }

  /** Returns every way in which a method may return. One that it cannot follow proves nothing. */
  private Set<Outcome> run(
      Bytecode.@Nullable Code target, List<BasicValue> arguments, Facts given, int depth) {
    Set<Outcome> unknown = Set.of(new Outcome(null, given.doubted()));
    if (target == null || !target.method().tryCatchBlocks.isEmpty()) {
      return unknown;
    }
    MethodNode method = target.method();
    Frame<BasicValue> first = new Frame<>(method.maxLocals, method.maxStack);
    for (int i = 0; i < method.maxLocals; i++) {
      first.setLocal(i, BasicValue.UNINITIALIZED_VALUE);
    }
    int local = 0;
    for (BasicValue argument : arguments) {
      first.setLocal(local, argument);
      local += argument.getSize();
    }
    Set<Outcome> outcomes = new HashSet<>();
    Set<List<Object>> visited = new HashSet<>();
    Deque<State> pending = new ArrayDeque<>(List.of(new State(0, first, given)));
    try {
      while (!pending.isEmpty()) {
        State state = pending.pop();
        if (++steps > MOST_STEPS) {
          return unknown;
        }
        if (method.instructions.get(state.at()).getOpcode() >= 0 || visited.add(summary(state))) {
          step(method, state, depth, pending, outcomes);
        }
      }
    } catch (AnalyzerException e) {
      return unknown;
    }
    return outcomes;
  }

  private static List<Object> summary(State state) {
    List<Object> summary = new ArrayList<>(List.of(state.at(), state.facts()));
    Frame<BasicValue> frame = state.frame();
    for (int i = 0; i < frame.getLocals() + frame.getStackSize(); i++) {
      BasicValue value =
          i < frame.getLocals() ? frame.getLocal(i) : frame.getStack(i - frame.getLocals());
      summary.add(Objects.requireNonNullElse(Symbol.of(value), "unknown"));
    }
    return summary;
  }

  private void step(
      MethodNode method, State state, int depth, Deque<State> pending, Set<Outcome> outcomes)
      throws AnalyzerException {
    AbstractInsnNode instruction = method.instructions.get(state.at());
    int opcode = instruction.getOpcode();
    Frame<BasicValue> before = state.frame();
    Frame<BasicValue> after = new Frame<>(before);
    int next = state.at() + 1;
    if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      outcomes.add(new Outcome(opcode == Opcodes.RETURN ? null : after.pop(), state.facts()));
      return;
    }
    if (opcode == Opcodes.TABLESWITCH || opcode == Opcodes.LOOKUPSWITCH || opcode == Opcodes.JSR) {
      throw new AnalyzerException(instruction, "not followed");
    }
    if (opcode >= 0) {
      after.execute(instruction, interpreter);
    }
    if (instruction instanceof JumpInsnNode jump) {
      int target = method.instructions.indexOf(jump.label);
      for (boolean jumps : new boolean[] {false, true}) {
        Facts facts = branch(opcode, jumps, before, state.facts());
        if (facts != null) {
          pending.push(new State(jumps ? target : next, after, facts));
        }
      }
    } else if (instruction instanceof MethodInsnNode call && isWorthEntering(call, after, depth)) {
      List<BasicValue> arguments = new ArrayList<>();
      for (int i = after.getStackSize() - 1; i < before.getStackSize(); i++) {
        arguments.add(before.getStack(i));
      }
      Symbol.Meaning receiver = Symbol.of(arguments.isEmpty() ? null : arguments.get(0));
      boolean known =
          opcode == Opcodes.INVOKESTATIC
              ? arguments.stream().anyMatch(Symbol.class::isInstance)
              : receiver instanceof Symbol.Term key && key.path().isEmpty();
      Set<Outcome> results =
          known
              ? run(code.target(call), arguments, state.facts(), depth + 1)
              : Set.of(new Outcome(null, state.facts()));
      for (Outcome result : results) {
        Frame<BasicValue> returned = new Frame<>(after);
        if (result.value() != null) {
          returned.setStack(returned.getStackSize() - 1, result.value());
        }
        pending.push(new State(next, returned, result.facts()));
      }
    } else if (opcode != Opcodes.ATHROW) {
      pending.push(new State(next, after, state.facts()));
    }
  }

  private static boolean isWorthEntering(MethodInsnNode call, Frame<BasicValue> after, int depth) {
    Type result = Type.getReturnType(call.desc);
    return depth < DEEPEST_CALL
        && (result.getSort() == Type.BOOLEAN || result.getSort() == Type.INT)
        && Type.getArgumentTypes(call.desc).length > 0
        && !(after.getStack(after.getStackSize() - 1) instanceof Symbol);
  }

  /** Returns what is known if a jump is or is not taken, or null if that cannot happen. */
  private static @Nullable Facts branch(
      int opcode, boolean jumps, Frame<BasicValue> frame, Facts facts) {
    if (opcode == Opcodes.GOTO) {
      return jumps ? facts : null;
    }
    BasicValue top = frame.getStack(frame.getStackSize() - 1);
    Symbol.Meaning meaning = Symbol.of(top);
    if (opcode == Opcodes.IFNULL || opcode == Opcodes.IFNONNULL) {
      if (!(meaning instanceof Symbol.Term term)) {
        return facts.doubted();
      }
      boolean isNull = jumps == (opcode == Opcodes.IFNULL);
      return !isNull ? facts : term.path().isEmpty() ? null : facts.withNull(term);
    }
    if (opcode == Opcodes.IFEQ || opcode == Opcodes.IFNE) {
      boolean zero = jumps == (opcode == Opcodes.IFEQ);
      if (meaning instanceof Symbol.Constant constant) {
        return zero == (constant.value() == 0) ? facts : null;
      }
      if (meaning instanceof Symbol.Test test) {
        return zero == test.zeroIfSame() ? facts.withSame(test.parts()) : facts;
      }
      return meaning instanceof Symbol.ClassTest ? facts : facts.doubted();
    }
    boolean references = opcode == Opcodes.IF_ACMPEQ || opcode == Opcodes.IF_ACMPNE;
    KeyPart part =
        references || opcode == Opcodes.IF_ICMPEQ || opcode == Opcodes.IF_ICMPNE
            ? Symbol.partOf(
                frame.getStack(frame.getStackSize() - 2),
                top,
                references ? KeyPart.Sameness.IDENTITY : KeyPart.Sameness.EQUALS)
            : null;
    if (part == null) {
      return facts.doubted();
    }
    boolean same = jumps == (opcode == Opcodes.IF_ACMPEQ || opcode == Opcodes.IF_ICMPEQ);
    return same ? facts.withSame(List.of(part)) : facts;
  }
}
