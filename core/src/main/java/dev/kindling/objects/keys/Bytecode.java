package dev.kindling.objects.keys;

import dev.kindling.objects.model.FieldModel;
import dev.kindling.util.ClassFiles;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** The code of one key class's methods, and of those that they call. */
final class Bytecode {
  /** A method's code, and the class that declares it. */
  record Code(Class<?> owner, MethodNode method) {}

  private final Class<?> type;
  private final Map<Class<?>, List<MethodNode>> methods = new HashMap<>();

  Bytecode(Class<?> type) {
    this.type = type;
  }

  /** Returns the class with a name as bytecode has it, or null. */
  @Nullable Class<?> load(String name) {
    try {
      return Class.forName(name.replace('/', '.'), false, type.getClassLoader());
    } catch (ClassNotFoundException | LinkageError e) {
      return null;
    }
  }

  /** Returns the method that a class has or inherits, or null if its code cannot be had. */
  @Nullable Code find(@Nullable Class<?> from, String name, String descriptor) {
    for (Class<?> owner = from; owner != null; owner = owner.getSuperclass()) {
      List<MethodNode> declared = methods.computeIfAbsent(owner, Bytecode::read);
      for (MethodNode method : declared) {
        if (method.name.equals(name) && method.desc.equals(descriptor)) {
          return method.instructions.size() == 0 ? null : new Code(owner, method);
        }
      }
      if (declared.isEmpty()) {
        return null;
      }
    }
    return null;
  }

  /** Returns what a call runs, given that any receiver is of the key class. */
  @Nullable Code target(MethodInsnNode call) {
    Class<?> named = load(call.owner);
    Code declared = find(named, call.name, call.desc);
    boolean exact =
        call.getOpcode() == Opcodes.INVOKESTATIC
            || call.getOpcode() == Opcodes.INVOKESPECIAL
            || (declared != null && Modifier.isPrivate(declared.method().access));
    return exact ? declared : find(type, call.name, call.desc);
  }

  /** Returns the field that an instruction names, or null. */
  @Nullable FieldModel field(FieldInsnNode access) {
    Class<?> named = load(access.owner);
    return named == null ? null : FieldModel.find(named, access.name);
  }

  private static List<MethodNode> read(Class<?> owner) {
    ClassLoader loader =
        Objects.requireNonNullElse(owner.getClassLoader(), ClassLoader.getPlatformClassLoader());
    byte[] file = ClassFiles.read(loader, owner.getName());
    ClassNode parsed = new ClassNode();
    try {
      if (file != null) {
        new ClassReader(file).accept(parsed, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
      }
      return parsed.methods;
    } catch (IllegalArgumentException newerThanTheReader) {
      return List.of();
    }
  }
}
