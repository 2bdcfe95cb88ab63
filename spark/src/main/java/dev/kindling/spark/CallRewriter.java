package dev.kindling.spark;

import static java.util.Objects.requireNonNull;
import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.DUP2;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.POP;

import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.Optional;
import dev.kindling.spark.Linker.Link;
import dev.kindling.spark.runtime.LogLevels;
import dev.kindling.spark.runtime.ScalaMethods;
import dev.kindling.spark.runtime.Unsupported;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Points one method's calls at their targets here. Each replacement leaves the stack as the call
 * did and has no branch, so the method's frames stay true. A call without a target stays, behind
 * one that throws and says why.
 */
final class CallRewriter {
  private final ProgramClasses program;
  private final TypeMapper types;
  private final Linker linker;
  private final Set<Gap> gaps;

  CallRewriter(ProgramClasses program, TypeMapper types, Linker linker, Set<Gap> gaps) {
    this.program = program;
    this.types = types;
    this.linker = linker;
    this.gaps = gaps;
  }

  void rewrite(String user, MethodNode method) {
    InsnList code = method.instructions;
    Deque<TypeInsnNode> unfinished = new ArrayDeque<>();
    for (AbstractInsnNode step : code.toArray()) {
      if (step instanceof TypeInsnNode type && (type.getOpcode() == NEW || isCast(type))) {
        if (type.getOpcode() == NEW) {
          unfinished.push(type);
        }
        if (types.isAbsent(type.desc)) {
          refuse(code, step, Gap.of(user, type.desc, ""));
        }
      } else if (step instanceof FieldInsnNode field) {
        rewriteField(user, code, field);
      } else if (step instanceof MethodInsnNode call) {
        boolean constructs =
            call.name.equals(Linker.CONSTRUCTOR)
                && !unfinished.isEmpty()
                && unfinished.element().desc.equals(call.owner);
        int copies = !constructs ? 0 : unfinished.pop().getNext().getOpcode() == DUP ? 2 : 1;
        rewriteCall(user, code, call, copies);
      }
    }
  }

  private static boolean isCast(TypeInsnNode step) {
    return step.getOpcode() == CHECKCAST;
  }

  /** Returns whether a call stays what it is, but for its types' names, and has its own owner. */
  boolean isPlain(MethodInsnNode call) {
    String owner = linkedOwner(call);
    if (owner == null) {
      return !types.isAbsent(call.owner);
    }
    Link link = link(owner, call);
    return link != null
        && !link.standIn()
        && link.target().getDeclaringClass().equals(load(owner))
        && link.target().getDeclaringClass().isInterface() == call.itf
        && descriptor(link).equals(types.mapMethodDesc(call.desc));
  }

  private void rewriteField(String user, InsnList code, FieldInsnNode field) {
    if (isCompanion(field.owner) && field.name.equals("MODULE$")) {
      code.set(field, new InsnNode(ACONST_NULL));
    } else if (types.isAbsent(field.owner)
        || (types.isMapped(field.owner)
            && Arrays.stream(requireNonNull(load(field.owner)).getFields())
                .noneMatch(own -> own.getName().equals(field.name)))) {
      refuse(code, field, Gap.of(user, field.owner, field.name));
    }
  }

  /** Scala keeps a class's static methods in an object of a class with this name. */
  private boolean isCompanion(String type) {
    return type.endsWith("$") && types.isMapped(type.substring(0, type.length() - 1));
  }

  /**
   * @param copies how many references to a new object wait on the stack for this constructor
   */
  private void rewriteCall(String user, InsnList code, MethodInsnNode call, int copies) {
    if (call.owner.matches("org/apache/log4j/(Logger|Category)") && call.name.equals("setLevel")) {
      code.insertBefore(call, new InsnNode(DUP2));
      code.insertBefore(
          call, staticCall(LogLevels.class, "setLevel", "(Ljava/lang/Object;Ljava/lang/Object;)V"));
    }
    String owner = linkedOwner(call);
    Link link = owner == null ? null : link(owner, call);
    boolean superCall = call.getOpcode() == INVOKESPECIAL && copies == 0;
    if (owner != null && link != null && !(link.standIn() && superCall)) {
      code.insertBefore(call, replacement(call, requireNonNull(load(owner)), link, copies));
      code.remove(call);
    } else if (call.owner.equals(owner)
        || isCompanion(call.owner)
        || (types.isAbsent(call.owner) && copies == 0)) {
      refuse(code, call, Gap.of(user, call.owner, signature(call)));
    }
  }

  /** Returns the class of Spark or Scala in which a call must be resolved, or null. */
  private @Nullable String linkedOwner(MethodInsnNode call) {
    String owner = call.owner;
    if (isCompanion(owner)) {
      return owner.substring(0, owner.length() - 1);
    }
    for (ClassNode type; (type = program.outline(owner)) != null; owner = type.superName) {
      if (type.superName == null
          || type.methods.stream()
              .anyMatch(own -> own.name.equals(call.name) && own.desc.equals(call.desc))) {
        return null;
      }
    }
    return types.isMapped(owner) || call.owner.startsWith("scala/") ? owner : null;
  }

  private @Nullable Link link(String owner, MethodInsnNode call) {
    Class<?> type = load(owner);
    return type == null
        ? null
        : linker.link(
            type,
            call.name.replaceFirst("^(_\\d)\\$mc.\\$sp$", "$1"),
            types.mapMethodDesc(call.desc),
            call.getOpcode() == INVOKESTATIC || isCompanion(call.owner));
  }

  private @Nullable Class<?> load(String type) {
    return Linker.load(Type.getObjectType(types.map(type)));
  }

  private InsnList replacement(MethodInsnNode call, Class<?> owner, Link link, int copies) {
    MethodNode steps = new MethodNode();
    GeneratorAdapter out = new GeneratorAdapter(steps, 0, "", "()V");
    for (int i = 0; i < link.tags(); i++) {
      out.pop();
    }
    if (!(link.target() instanceof Method target)) {
      out.visitMethodInsn(INVOKESPECIAL, call.owner, call.name, descriptor(link), false);
      return steps.instructions;
    }
    boolean companion = isCompanion(call.owner);
    if (link.standIn() || companion) {
      steps.instructions.add(
          staticCall(target.getDeclaringClass(), target.getName(), descriptor(link)));
    } else {
      boolean face = program.has(call.owner) ? call.itf : owner.isInterface();
      int opcode = call.getOpcode();
      if (opcode == INVOKEVIRTUAL || opcode == INVOKEINTERFACE) {
        opcode = face ? INVOKEINTERFACE : INVOKEVIRTUAL;
      }
      out.visitMethodInsn(opcode, call.owner, target.getName(), descriptor(link), face);
    }
    if (copies > 0) {
      // The object that was allocated is dropped, never initialised, for the one just returned.
      for (int i = 0; i < copies; i++) {
        out.swap();
        out.pop();
      }
      if (copies == 1) {
        out.pop();
      }
      return steps.instructions;
    }
    Type result = Type.getReturnType(types.mapMethodDesc(call.desc));
    convert(out, target.getReturnType(), requireNonNull(Linker.load(result)));
    if (companion) {
      if (result.getSize() > 0) {
        out.swap(Type.getType(Object.class), result);
      }
      out.visitInsn(POP);
    }
    return steps.instructions;
  }

  private static void convert(GeneratorAdapter out, Class<?> given, Class<?> wanted) {
    if (wanted.isAssignableFrom(given)) {
      return;
    }
    if (wanted == void.class) {
      if (Type.getType(given).getSize() == 2) {
        out.pop2();
      } else {
        out.pop();
      }
    } else if (given.isPrimitive()) {
      out.valueOf(Type.getType(given));
    } else if (given == PairRDD.class && wanted == RDD.class) {
      // SparkContext returns an RDD of pairs where JavaSparkContext returns a JavaPairRDD.
      out.visitMethodInsn(
          INVOKEVIRTUAL,
          Type.getInternalName(given),
          "rdd",
          Type.getMethodDescriptor(Type.getType(wanted)),
          false);
    } else if (given == Optional.class) {
      Type option = Type.getType(scala.Option.class);
      staticCall(
              ScalaMethods.class, "option", Type.getMethodDescriptor(option, Type.getType(given)))
          .accept(out);
    } else {
      // For an object, this is a cast.
      out.unbox(Type.getType(wanted));
    }
  }

  private static String descriptor(Link link) {
    return link.target() instanceof Method method
        ? Type.getMethodDescriptor(method)
        : Type.getConstructorDescriptor((Constructor<?>) link.target());
  }

  private static MethodInsnNode staticCall(Class<?> owner, String name, String descriptor) {
    return new MethodInsnNode(
        INVOKESTATIC, Type.getInternalName(owner), name, descriptor, owner.isInterface());
  }

  private static String signature(MethodInsnNode call) {
    return Arrays.stream(Type.getArgumentTypes(call.desc))
        .map(type -> type.getClassName().replaceFirst(".*\\.", ""))
        .collect(
            Collectors.joining(
                ", ", (call.name.equals(Linker.CONSTRUCTOR) ? "new" : call.name) + "(", ")"));
  }

  private void refuse(InsnList code, AbstractInsnNode step, Gap gap) {
    gaps.add(gap);
    // Frames name an object under construction by a label that must stand just before its NEW.
    LabelNode moved = new LabelNode();
    for (AbstractInsnNode before = step.getPrevious();
        step.getOpcode() == NEW && before != null && before.getOpcode() < 0;
        before = before.getPrevious()) {
      for (AbstractInsnNode other : code) {
        if (other instanceof FrameNode frame) {
          replace(frame.stack, before, moved);
          replace(frame.local, before, moved);
        }
      }
    }
    code.insertBefore(step, refusal(gap));
    code.insertBefore(step, moved);
  }

  private static void replace(@Nullable List<Object> slots, Object old, Object label) {
    if (slots != null) {
      slots.replaceAll(slot -> old.equals(slot) ? label : slot);
    }
  }

  /** Returns code that throws, though the verifier cannot tell. */
  static InsnList refusal(Gap gap) {
    InsnList code = new InsnList();
    code.add(new LdcInsnNode(gap.toString()));
    code.add(staticCall(Unsupported.class, "fail", "(Ljava/lang/String;)V"));
    return code;
  }
}
