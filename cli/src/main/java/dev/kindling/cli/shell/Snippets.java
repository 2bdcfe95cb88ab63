package dev.kindling.cli.shell;

import dev.kindling.objects.serial.ShellVariables;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/**
 * Rewrites JShell's classes to use their variables through {@link ShellVariables}, and remembers
 * which code calls what, so as to tell the variables that a function needs.
 */
final class Snippets {
  /** JShell wraps each snippet in such a class. What the user declares is nested inside it. */
  private static final Pattern WRAPPER = Pattern.compile("REPL/\\$JShell\\$\\w+");

  private static final String HOOKS = Type.getInternalName(ShellVariables.class);

  /** Stands for every instance method of a class, since any of them may be called indirectly. */
  private static final String INSTANCE = "<instance>";

  /** A variable, or all the methods of one name. */
  record Member(String owner, String name, boolean isVariable) {
    static Member code(String owner, String name) {
      return new Member(owner, name, false);
    }
  }

  private final Map<Member, Set<Member>> uses = new HashMap<>();

  synchronized byte[] rewrite(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    String owner = reader.getClassName();
    Set<Member> ofInstance = usedBy(Member.code(owner, INSTANCE));
    Stream.concat(Stream.of(reader.getSuperName()), Arrays.stream(reader.getInterfaces()))
        .forEach(parent -> ofInstance.add(Member.code(parent, INSTANCE)));
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            Member method = Member.code(owner, name);
            if ((access & Opcodes.ACC_STATIC) == 0) {
              ofInstance.add(method);
            }
            return new Body(
                super.visitMethod(access, name, descriptor, signature, exceptions),
                access,
                method,
                descriptor);
          }
        },
        ClassReader.EXPAND_FRAMES);
    return writer.toByteArray();
  }

  /** Returns the variables that a method may read; without a method, that an instance may. */
  synchronized List<Member> variablesOf(String className, @Nullable String method) {
    String owner = className.replace('.', '/');
    Deque<Member> open = new ArrayDeque<>(List.of(Member.code(owner, INSTANCE)));
    if (method != null) {
      open.add(Member.code(owner, method));
    }
    Set<Member> seen = new LinkedHashSet<>();
    while (!open.isEmpty()) {
      Member member = open.remove();
      if (seen.add(member)) {
        open.addAll(uses.getOrDefault(member, Set.of()));
      }
    }
    return seen.stream().filter(Member::isVariable).toList();
  }

  private Set<Member> usedBy(Member member) {
    return uses.computeIfAbsent(member, first -> new LinkedHashSet<>());
  }

  /** It adds no branch, so the method's stack map frames stay true. */
  private final class Body extends MethodVisitor {
    private final Set<Member> used;
    private final GeneratorAdapter code;

    Body(MethodVisitor next, int access, Member method, String descriptor) {
      super(Opcodes.ASM9, next);
      used = usedBy(method);
      code = new GeneratorAdapter(next, access, method.name(), descriptor);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
      boolean variable = WRAPPER.matcher(owner).matches() && !name.equals("$assertionsDisabled");
      if (variable && opcode == Opcodes.PUTSTATIC) {
        code.push(name);
        code.visitMethodInsn(
            Opcodes.INVOKESTATIC, HOOKS, "beforeWrite", "(Ljava/lang/String;)V", false);
      }
      super.visitFieldInsn(opcode, owner, name, descriptor);
      if (variable && opcode == Opcodes.GETSTATIC) {
        used.add(new Member(owner, name, true));
        code.valueOf(Type.getType(descriptor));
        code.push(Type.getObjectType(owner));
        code.push(name);
        code.visitMethodInsn(
            Opcodes.INVOKESTATIC,
            HOOKS,
            "read",
            "(Ljava/lang/Object;Ljava/lang/Class;Ljava/lang/String;)Ljava/lang/Object;",
            false);
        code.unbox(Type.getType(descriptor));
      }
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      calls(owner, name);
      super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String descriptor, Handle bootstrap, Object... arguments) {
      for (Object argument : arguments) {
        if (argument instanceof Handle target) {
          calls(target.getOwner(), target.getName());
        }
      }
      super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
    }

    private void calls(String owner, String name) {
      if (owner.startsWith("REPL/")) {
        used.add(Member.code(owner, name));
        used.add(Member.code(owner, INSTANCE));
      }
    }
  }
}
