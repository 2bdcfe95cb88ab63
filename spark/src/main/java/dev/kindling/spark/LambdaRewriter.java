package dev.kindling.spark;

import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.F_SAME;
import static org.objectweb.asm.Opcodes.H_INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.H_INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.H_NEWINVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;

import java.lang.invoke.SerializedLambda;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Keeps one class's lambdas working. A method reference whose target changes becomes a lambda that
 * makes the call, which is then rewritten like any other. The method that rebuilds serialized
 * lambdas learns of those, and of the new names of the types that it compares as strings.
 */
final class LambdaRewriter {
  private static final String REBUILD = "$deserializeLambda$";
  private static final Map<Integer, Integer> OPCODES =
      Map.of(
          H_INVOKEVIRTUAL, INVOKEVIRTUAL,
          H_INVOKEINTERFACE, INVOKEINTERFACE,
          H_INVOKESTATIC, INVOKESTATIC,
          H_NEWINVOKESPECIAL, INVOKESPECIAL);

  private final ClassNode type;
  private final TypeMapper types;
  private final CallRewriter calls;
  private final Map<String, Handle> bridges = new HashMap<>();
  private final List<InvokeDynamicInsnNode> bridged = new ArrayList<>();

  LambdaRewriter(ClassNode type, TypeMapper types, CallRewriter calls) {
    this.type = type;
    this.types = types;
    this.calls = calls;
  }

  void rewrite() {
    List<MethodNode> methods = new ArrayList<>(type.methods);
    List<MethodNode> rebuilders = methods.stream().filter(one -> one.name.equals(REBUILD)).toList();
    // Last, so that a bridge has the line of the reference in the source.
    methods.removeAll(rebuilders);
    methods.addAll(rebuilders);
    for (MethodNode method : methods) {
      int line = 0;
      for (AbstractInsnNode step : method.instructions) {
        if (step instanceof LineNumberNode number) {
          line = number.line;
        } else if (step instanceof InvokeDynamicInsnNode site
            && site.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")) {
          redirect(site, line);
        } else if (method.name.equals(REBUILD)
            && step instanceof LdcInsnNode constant
            && constant.cst instanceof String text) {
          constant.cst = text.startsWith("(") ? types.mapMethodDesc(text) : types.map(text);
        }
      }
    }
    rebuilders.forEach(method -> bridged.forEach(site -> recognise(method, site)));
  }

  private void redirect(InvokeDynamicInsnNode site, int line) {
    Handle target = (Handle) site.bsmArgs[1];
    Integer opcode = OPCODES.get(target.getTag());
    if (opcode == null) {
      return;
    }
    MethodInsnNode call =
        new MethodInsnNode(
            opcode, target.getOwner(), target.getName(), target.getDesc(), target.isInterface());
    if (!calls.isPlain(call)) {
      site.bsmArgs[1] =
          bridges.computeIfAbsent(
              site.name + site.desc + Arrays.toString(site.bsmArgs),
              key -> addBridge(site, call, line));
    }
  }

  private Handle addBridge(InvokeDynamicInsnNode site, MethodInsnNode call, int line) {
    Type owner = Type.getObjectType(call.owner);
    boolean constructs = call.getOpcode() == INVOKESPECIAL;
    List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(call.desc)));
    if (!constructs && call.getOpcode() != INVOKESTATIC) {
      parameters.add(0, owner);
    }
    Type[] captured = Type.getArgumentTypes(site.desc);
    for (int i = 0; i < captured.length; i++) {
      parameters.set(i, captured[i]);
    }
    MethodNode bridge =
        new MethodNode(
            ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC,
            "lambda$kindling$" + bridged.size(),
            Type.getMethodDescriptor(
                constructs ? owner : Type.getReturnType(call.desc),
                parameters.toArray(Type[]::new)),
            null,
            null);
    GeneratorAdapter out = new GeneratorAdapter(bridge, bridge.access, bridge.name, bridge.desc);
    out.visitLineNumber(line, out.mark());
    if (constructs) {
      out.newInstance(owner);
      out.dup();
    }
    out.loadArgs();
    call.accept(out);
    out.returnValue();
    type.methods.add(bridge);
    bridged.add(site);
    return new Handle(
        H_INVOKESTATIC, type.name, bridge.name, bridge.desc, (type.access & ACC_INTERFACE) != 0);
  }

  /** Makes the method begin by rebuilding this site's lambda, if that is what it was given. */
  private static void recognise(MethodNode rebuilder, InvokeDynamicInsnNode site) {
    Type lambda = Type.getType(SerializedLambda.class);
    MethodNode steps = new MethodNode();
    GeneratorAdapter out = new GeneratorAdapter(steps, ACC_STATIC, REBUILD, rebuilder.desc);
    Label other = new Label();
    out.loadArg(0);
    out.invokeVirtual(lambda, Method.getMethod("String getImplMethodName()"));
    out.push(((Handle) site.bsmArgs[1]).getName());
    out.invokeVirtual(Type.getType(String.class), Method.getMethod("boolean equals(Object)"));
    out.ifZCmp(GeneratorAdapter.EQ, other);
    Type[] captured = Type.getArgumentTypes(site.desc);
    for (int i = 0; i < captured.length; i++) {
      out.loadArg(0);
      out.push(i);
      out.invokeVirtual(lambda, Method.getMethod("Object getCapturedArg(int)"));
      out.unbox(captured[i]);
    }
    out.visitInvokeDynamicInsn(site.name, site.desc, site.bsm, site.bsmArgs);
    out.returnValue();
    out.mark(other);
    steps.visitFrame(F_SAME, 0, null, 0, null);
    rebuilder.instructions.insert(steps.instructions);
  }
}
