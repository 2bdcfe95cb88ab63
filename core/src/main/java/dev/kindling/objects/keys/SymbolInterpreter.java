package dev.kindling.objects.keys;

import dev.kindling.objects.model.FieldModel;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;

/** Says what the instructions of an {@code equals} method make of {@link Symbol}s. */
final class SymbolInterpreter extends BasicInterpreter {
  private static final int LONGEST_PATH = 6;

  /**
   * The JDK's static methods that compare two values, and whether they give zero for equal ones.
   */
  private static final Map<String, Boolean> COMPARISONS =
      Map.of(
          "Objects.equals", false,
          "Objects.deepEquals", false,
          "Arrays.equals", false,
          "Arrays.deepEquals", false,
          "Long.compare", true,
          "Integer.compare", true,
          "Double.compare", true,
          "Float.compare", true,
          "Boolean.compare", true);

  /** The JDK's static methods whose results are equal only if their arguments are. */
  private static final Pattern CONVERSION =
      Pattern.compile(
          "java/lang/(Long|Integer|Double|Float|Short|Byte|Character|Boolean)"
              + " (valueOf \\([A-Z]\\).*|(doubleToLong|floatToInt)Bits .*)");

  private final Bytecode code;

  /** The classes that the other key is tested for or cast to. */
  final Set<String> acceptedClasses = new HashSet<>();

  SymbolInterpreter(Bytecode code) {
    super(Opcodes.ASM9);
    this.code = code;
  }

  private static @Nullable BasicValue known(@Nullable BasicValue plain, Symbol.Meaning meaning) {
    return plain == null ? null : new Symbol(plain.getType(), meaning);
  }

  private static @Nullable BasicValue test(
      @Nullable BasicValue plain, @Nullable KeyPart part, boolean zeroIfSame) {
    return part == null || part.path().isEmpty()
        ? plain
        : known(plain, new Symbol.Test(List.of(part), zeroIfSame));
  }

  @Override
  public @Nullable BasicValue newOperation(AbstractInsnNode instruction) throws AnalyzerException {
    BasicValue plain = super.newOperation(instruction);
    int opcode = instruction.getOpcode();
    if (opcode >= Opcodes.ICONST_M1 && opcode <= Opcodes.ICONST_5) {
      return known(plain, new Symbol.Constant(opcode - Opcodes.ICONST_0));
    }
    return instruction instanceof TypeInsnNode made && isBuilder(made.desc)
        ? known(plain, new Symbol.Builder(List.of()))
        : plain;
  }

  /** A builder in a variable may be added to unseen. */
  @Override
  public BasicValue copyOperation(AbstractInsnNode instruction, BasicValue value) {
    return instruction.getOpcode() == Opcodes.ASTORE && Symbol.of(value) instanceof Symbol.Builder
        ? BasicValue.REFERENCE_VALUE
        : value;
  }

  private static boolean isBuilder(String type) {
    return type.matches("org/apache/commons/lang3?/builder/EqualsBuilder");
  }

  @Override
  public @Nullable BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
      throws AnalyzerException {
    BasicValue plain = super.unaryOperation(instruction, value);
    if (!(Symbol.of(value) instanceof Symbol.Term term)) {
      return plain;
    }
    if (instruction instanceof FieldInsnNode field && field.getOpcode() == Opcodes.GETFIELD) {
      return field(plain, term, field);
    }
    if (instruction instanceof TypeInsnNode test && test.getOpcode() != Opcodes.ANEWARRAY) {
      if (term.ofOther() && term.path().isEmpty()) {
        acceptedClasses.add(test.desc);
      }
      return test.getOpcode() == Opcodes.CHECKCAST
          ? value
          : term.path().isEmpty() ? known(plain, new Symbol.ClassTest()) : plain;
    }
    return plain;
  }

  private @Nullable BasicValue field(
      @Nullable BasicValue plain, Symbol.Term term, FieldInsnNode access) {
    FieldModel field = code.field(access);
    return field == null || field.field() == null || term.path().size() == LONGEST_PATH
        ? plain
        : known(plain, term.then(field.toString()));
  }

  @Override
  public @Nullable BasicValue binaryOperation(
      AbstractInsnNode instruction, BasicValue left, BasicValue right) throws AnalyzerException {
    BasicValue plain = super.binaryOperation(instruction, left, right);
    int opcode = instruction.getOpcode();
    return opcode >= Opcodes.LCMP && opcode <= Opcodes.DCMPG
        ? test(plain, Symbol.partOf(left, right, KeyPart.Sameness.EQUALS), true)
        : plain;
  }

  @Override
  public @Nullable BasicValue naryOperation(
      AbstractInsnNode instruction, List<? extends BasicValue> values) throws AnalyzerException {
    BasicValue plain = super.naryOperation(instruction, values);
    if (!(instruction instanceof MethodInsnNode call) || values.isEmpty()) {
      return plain;
    }
    Symbol.Meaning first = Symbol.of(values.get(0));
    boolean isStatic = call.getOpcode() == Opcodes.INVOKESTATIC;
    if (first instanceof Symbol.Builder builder) {
      return build(plain, builder, call, values);
    }
    if (values.size() == 1 && first instanceof Symbol.Term term) {
      if (isStatic) {
        boolean converts =
            CONVERSION.matcher(call.owner + " " + call.name + " " + call.desc).matches();
        return converts ? known(plain, term) : plain;
      }
      return getter(plain, term, call);
    }
    if (values.size() != 2) {
      return plain;
    }
    KeyPart part = Symbol.partOf(values.get(0), values.get(1), KeyPart.Sameness.EQUALS);
    if (isStatic) {
      String name = call.owner.substring(call.owner.lastIndexOf('/') + 1) + "." + call.name;
      Boolean zeroIfSame = call.owner.startsWith("java/") ? COMPARISONS.get(name) : null;
      return zeroIfSame == null ? plain : test(plain, part, zeroIfSame);
    }
    if (call.name.equals("equals") && call.desc.equals("(Ljava/lang/Object;)Z")) {
      return test(plain, part, false);
    }
    if (call.owner.equals("java/lang/String") && call.name.equals("equalsIgnoreCase")) {
      return test(
          plain,
          Symbol.partOf(values.get(0), values.get(1), KeyPart.Sameness.IGNORING_CASE),
          false);
    }
    return call.name.equals("compareTo") && call.owner.matches("java/lang/(String|Long|Integer)")
        ? test(plain, part, true)
        : plain;
  }

  /** A getter that only returns a field is that field, as code may use one for either key. */
  private @Nullable BasicValue getter(
      @Nullable BasicValue plain, Symbol.Term term, MethodInsnNode call) {
    if (call.name.equals("hashCode")
        || call.name.equals("toString")
        || call.name.equals("iterator")
        || term.path().size() == LONGEST_PATH) {
      // The first two may differ between JVMs, and the last is new each time.
      return plain;
    }
    Bytecode.Code target = term.path().isEmpty() ? code.target(call) : null;
    if (target != null
        && target.method().instructions.size() == 3
        && target.method().instructions.get(1) instanceof FieldInsnNode field
        && field.getOpcode() == Opcodes.GETFIELD) {
      return field(plain, term, field);
    }
    return call.getOpcode() == Opcodes.INVOKESPECIAL || call.desc.endsWith(")V")
        ? plain
        : known(plain, term.then(call.name + "()"));
  }

  private static @Nullable BasicValue build(
      @Nullable BasicValue plain,
      Symbol.Builder builder,
      MethodInsnNode call,
      List<? extends BasicValue> values) {
    if (call.name.equals("isEquals")) {
      return known(plain, new Symbol.Test(builder.parts(), false));
    }
    KeyPart part =
        call.name.equals("append")
            ? Symbol.partOf(values.get(1), values.get(2), KeyPart.Sameness.EQUALS)
            : null;
    return part == null
        ? plain
        : known(
            plain,
            new Symbol.Builder(Stream.concat(builder.parts().stream(), Stream.of(part)).toList()));
  }
}
