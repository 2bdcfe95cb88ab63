package dev.kindling.spark;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_BRIDGE;
import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;

import dev.kindling.core.KindlingException;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SerialVersionUIDAdder;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Translates a program's class files, and gathers what they need that is not here. */
final class ClassTranslator {
  private final TypeMapper types;
  private final CallRewriter calls;
  private final Set<Gap> gaps = new LinkedHashSet<>();
  private final Set<String> superclasses = new HashSet<>();
  private final Map<String, Set<String>> uses = new LinkedHashMap<>();

  ClassTranslator(ProgramClasses program) {
    types = new TypeMapper(program);
    calls = new CallRewriter(program, types, new Linker(), gaps);
  }

  byte[] translate(String name, byte[] code) {
    ClassNode original = ProgramClasses.parse(name, code, 0);
    ClassNode type = original;
    if ((original.access & ACC_INTERFACE) == 0) {
      // Java derives a class's version from its signatures, and stored objects have the old one.
      type = new ClassNode();
      original.accept(new VersionKeeper(type));
    }
    checkSupertypes(type);
    new LambdaRewriter(type, types, calls).rewrite();
    for (MethodNode method : type.methods) {
      // Only Kryo would call a method that takes its types.
      if (!method.desc.contains(TypeMapper.KRYO) && !type.superName.startsWith(TypeMapper.KRYO)) {
        noteUses(name, method);
        calls.rewrite(name, method);
      }
    }
    separateOverloads(type);
    type.interfaces = type.interfaces.stream().map(types::map).distinct().toList();
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.accept(new ClassRemapper(writer, types));
    return writer.toByteArray();
  }

  private static final class VersionKeeper extends SerialVersionUIDAdder {
    VersionKeeper(ClassNode next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    protected void addSVUID(long version) {
      int access = Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL | ACC_SYNTHETIC;
      cv.visitField(access, "serialVersionUID", "J", null, version).visitEnd();
    }
  }

  private void checkSupertypes(ClassNode type) {
    superclasses.add(type.superName);
    Set<String> used = uses.computeIfAbsent(type.name, key -> new LinkedHashSet<>());
    used.add(type.superName);
    used.addAll(type.interfaces);
    Class<?> parent =
        types.isMapped(type.superName)
            ? Linker.load(Type.getObjectType(types.map(type.superName)))
            : null;
    if (parent != null && Modifier.isFinal(parent.getModifiers())) {
      gaps.add(
          new Gap(
              type.name.replace('/', '.'),
              type.superName.replace('/', '.') + " as its superclass",
              "That class is final in Kindling. Keep one in a field instead."));
    }
  }

  /**
   * Two of Spark's types may be one here, and then so are overloads that differ only in them. A
   * bridge can go. Of two real methods, neither can be taken for the other.
   */
  private void separateOverloads(ClassNode type) {
    Map<String, MethodNode> seen = new HashMap<>();
    for (MethodNode method : type.methods.toArray(MethodNode[]::new)) {
      MethodNode twin = seen.putIfAbsent(method.name + types.mapMethodDesc(method.desc), method);
      if (twin == null) {
        continue;
      }
      type.methods.remove(method);
      if ((method.access & ACC_BRIDGE) == 0) {
        Gap gap =
            new Gap(
                type.name.replace('/', '.'),
                "overloads of " + method.name + " for both Spark's Java and Scala types",
                "Those types are the same in Kindling. Rename one of the methods.");
        gaps.add(gap);
        if (twin.instructions.size() > 0) {
          twin.instructions.insert(CallRewriter.refusal(gap));
        }
      }
    }
  }

  private void noteUses(String user, MethodNode method) {
    Set<String> used = uses.computeIfAbsent(user, key -> new LinkedHashSet<>());
    for (AbstractInsnNode step : method.instructions) {
      if (step instanceof MethodInsnNode call) {
        used.add(call.owner);
      } else if (step instanceof FieldInsnNode field) {
        used.add(field.owner);
      } else if (step instanceof TypeInsnNode named) {
        used.add(named.desc);
      } else if (step instanceof LdcInsnNode constant
          && constant.cst instanceof Type literal
          && literal.getSort() == Type.OBJECT) {
        used.add(literal.getInternalName());
      }
    }
  }

  boolean renames(String type) {
    return !types.map(type).equals(type);
  }

  Set<Gap> gaps() {
    return gaps;
  }

  /** Returns the types that each translated class's code names. */
  Map<String, Set<String>> uses() {
    return uses;
  }

  /**
   * Returns empty classes for the absent types, so that a class which only mentions one still
   * loads. They are interfaces where they can be, as the verifier lets any object pass for those.
   */
  Map<String, byte[]> placeholders() {
    Map<String, byte[]> classes = new LinkedHashMap<>();
    for (String name : types.absent()) {
      boolean thrown = name.endsWith("Exception");
      int kind = thrown || superclasses.contains(name) ? 0 : ACC_INTERFACE;
      String parent = Type.getInternalName(thrown ? KindlingException.class : Object.class);
      ClassWriter writer = new ClassWriter(0);
      writer.visit(Opcodes.V17, ACC_PUBLIC | ACC_ABSTRACT | kind, name, null, parent, null);
      classes.put(name, writer.toByteArray());
    }
    return classes;
  }
}
