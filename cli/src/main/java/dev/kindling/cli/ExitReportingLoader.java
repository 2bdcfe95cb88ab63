package dev.kindling.cli;

import dev.kindling.driver.ProgramExit;
import dev.kindling.objects.serial.JarLoader;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.security.CodeSource;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Loads a program so that its calls of {@code System.exit} first note their status in {@link
 * ProgramExit}. YARN wants a final status before the JVM ends, and Java has no other way to learn
 * it.
 */
final class ExitReportingLoader extends JarLoader {
  static {
    registerAsParallelCapable();
  }

  private ExitReportingLoader(ClassLoader parent) {
    super(parent);
  }

  /** Returns a loader for a program. On any master but yarn, it changes nothing. */
  static JarLoader whereNeeded(Settings settings) {
    ClassLoader parent = ExitReportingLoader.class.getClassLoader();
    return Master.parse(settings.get(Setting.MASTER)) instanceof Master.Yarn
        ? new ExitReportingLoader(parent)
        : new JarLoader(parent);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    URL file = findResource(name.replace('.', '/') + ".class");
    try {
      if (file != null && file.openConnection() instanceof JarURLConnection jar) {
        byte[] changed;
        try (InputStream in = jar.getInputStream()) {
          changed = reportExits(in.readAllBytes());
        }
        if (changed != null) {
          return define(name, changed, jar);
        }
      }
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
    return super.findClass(name);
  }

  /** The class keeps its jar, its signers and its package's version. */
  private Class<?> define(String name, byte[] code, JarURLConnection jar) throws IOException {
    String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
    Manifest manifest = jar.getManifest();
    if (manifest != null && getDefinedPackage(packageName) == null) {
      try {
        definePackage(packageName, manifest, jar.getJarFileURL());
      } catch (IllegalArgumentException defined) {
        // Another thread was first.
      }
    }
    CodeSource source = new CodeSource(jar.getJarFileURL(), jar.getJarEntry().getCodeSigners());
    return defineClass(name, code, 0, code.length, source);
  }

  /** Returns null if the class has no such call. */
  private static byte @Nullable [] reportExits(byte[] code) {
    if (!new String(code, StandardCharsets.ISO_8859_1).contains("\0\4exit")) {
      return null;
    }
    ClassReader reader = new ClassReader(code);
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String type, String signature, String[] exceptions) {
            return new Calls(super.visitMethod(access, name, type, signature, exceptions));
          }
        },
        0);
    return writer.toByteArray();
  }

  private static final class Calls extends MethodVisitor {
    Calls(MethodVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String type, boolean face) {
      if (name.equals("exit")
          && (owner.equals("java/lang/System") || owner.equals("java/lang/Runtime"))) {
        super.visitInsn(Opcodes.DUP);
        super.visitMethodInsn(
            Opcodes.INVOKESTATIC,
            Type.getInternalName(ProgramExit.class),
            "exiting",
            "(I)V",
            false);
      }
      super.visitMethodInsn(opcode, owner, name, type, face);
    }
  }
}
