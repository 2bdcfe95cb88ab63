package dev.kindling.objects.keys;

import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.model.ValueTypes;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Proves that a class's {@code hashCode} is the same in every JVM. It is, if the only objects that
 * its code ever holds are the key itself and values of classes that are known to hash by value.
 */
final class HashCodeAnalysis {
  private static final Set<String> HELPERS =
      Set.of("java/util/Objects", "java/util/Arrays", "java/lang/Math", "java/lang/StrictMath");

  private final ClassModel model;
  private final Bytecode code;
  private final Set<MethodNode> visited = new HashSet<>();
  private final Set<String> read = new HashSet<>();
  private final Set<String> assigned = new HashSet<>();
  private final boolean stable;

  HashCodeAnalysis(ClassModel model, Bytecode code) {
    this.model = model;
    this.code = code;
    boolean pure = isPure(code.find(model.type(), "hashCode", "()I"));
    Set<String> given = new HashSet<>(read);
    given.removeAll(assigned);
    // A field that equals does not look at may be a hash, which a constructor made of anything.
    findReads(code.find(model.type(), "equals", "(Ljava/lang/Object;)Z"), given, new HashSet<>());
    stable = pure && given.isEmpty();
  }

  boolean isStable() {
    return stable;
  }

  /** Returns a field in which a copy keeps the hash of its original, as far as that can be told. */
  @Nullable FieldModel keptHash() {
    for (FieldModel field :
        model.hasCustomSerialization() ? List.<FieldModel>of() : model.fields()) {
      if (read.contains(field.name())
          && field.type().isPrimitive()
          && (assigned.contains(field.name())
              || field.name().toLowerCase(Locale.ROOT).contains("hash"))) {
        return field;
      }
    }
    return null;
  }

  private boolean isPure(Bytecode.@Nullable Code method) {
    if (method == null) {
      return false;
    }
    boolean pure = true;
    if (visited.add(method.method())) {
      for (AbstractInsnNode instruction : method.method().instructions) {
        pure &= isPure(instruction);
      }
    }
    return pure;
  }

  private boolean isPure(AbstractInsnNode instruction) {
    if (instruction instanceof FieldInsnNode field) {
      if (field.getOpcode() == Opcodes.GETSTATIC || field.getOpcode() == Opcodes.PUTSTATIC) {
        return field.owner.equals("java/util/Locale");
      }
      (field.getOpcode() == Opcodes.GETFIELD ? read : assigned).add(field.name);
      return isValue(Type.getType(field.desc));
    }
    if (instruction instanceof MethodInsnNode call) {
      Class<?> owner = code.load(call.owner);
      if (HELPERS.contains(call.owner) || isValue(Type.getObjectType(call.owner))) {
        return isValue(Type.getReturnType(call.desc)) && !call.name.contains("random");
      }
      boolean ours = owner != null && owner != Object.class && owner.isAssignableFrom(model.type());
      return (ours || call.getOpcode() == Opcodes.INVOKESTATIC) && isPure(code.target(call));
    }
    return instruction instanceof LdcInsnNode constant
        ? constant.cst instanceof String || constant.cst instanceof Number
        : instruction.getOpcode() != Opcodes.INVOKEDYNAMIC
            && instruction.getOpcode() != Opcodes.NEW;
  }

  /** An array that is hashed by identity is also compared so, and then no copy is equal anyway. */
  private boolean isValue(Type type) {
    if (type.getSort() == Type.ARRAY) {
      return isValue(type.getElementType());
    }
    Class<?> named = type.getSort() == Type.OBJECT ? code.load(type.getInternalName()) : null;
    return type.getSort() != Type.OBJECT || (named != null && ValueTypes.hashesByValue(named));
  }

  /** Strikes the fields that a method reads from the set. */
  private void findReads(Bytecode.@Nullable Code method, Set<String> fields, Set<MethodNode> seen) {
    if (method == null || !seen.add(method.method())) {
      return;
    }
    for (AbstractInsnNode instruction : method.method().instructions) {
      if (instruction instanceof FieldInsnNode field) {
        fields.remove(field.name);
      } else if (instruction instanceof MethodInsnNode call && !call.name.equals("hashCode")) {
        Class<?> owner = code.load(call.owner);
        if (owner != null && owner != Object.class && owner.isAssignableFrom(model.type())) {
          findReads(code.target(call), fields, seen);
        }
      }
    }
  }
}
