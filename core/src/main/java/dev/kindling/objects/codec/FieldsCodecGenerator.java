package dev.kindling.objects.codec;

import static java.util.Objects.requireNonNull;
import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ARETURN;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.IFEQ;
import static org.objectweb.asm.Opcodes.IFNULL;
import static org.objectweb.asm.Opcodes.IF_ACMPNE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.POP2;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.model.JvmAccess;
import dev.kindling.objects.model.Primitives;
import dev.kindling.util.Handles;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/**
 * Generates the codec of a flat class: straight code that handles one field after another, as if it
 * had been written for the class. The codecs of its fields are constants, so the JIT inlines them.
 * A field that is not primitive begins with a byte that says whether it is null, which may be its
 * tag.
 */
final class FieldsCodecGenerator {
  private static final String SELF = Type.getInternalName(Codec.class) + "OfFields";
  private static final String OBJECT = "java/lang/Object";
  private static final String UNSAFE = "sun/misc/Unsafe";
  private static final String CODEC = Type.getInternalName(Codec.class);
  private static final String INPUT = Type.getInternalName(Input.class);
  private static final String OUTPUT = Type.getInternalName(Output.class);
  private static final String HANDLE = Type.getInternalName(MethodHandle.class);
  private static final String WRITE = "(L" + OBJECT + ";L" + OUTPUT + ";)Z";
  private static final String READ = "(L" + INPUT + ";)L" + OBJECT + ";";
  private static final String SKIP = "(L" + INPUT + ";)V";

  private final ClassModel model;
  private final List<Codec> codecs;
  private final boolean isRecord;
  private final boolean tagged;
  private final ClassWriter file = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
  private final List<Object> constants = new ArrayList<>();
  private final List<String> constantTypes = new ArrayList<>();

  private FieldsCodecGenerator(ClassModel model, List<Codec> codecs, boolean tagged) {
    this.model = model;
    this.tagged = tagged;
    this.codecs = codecs;
    this.isRecord = model.form() == ClassModel.Form.RECORD;
  }

  /** The codecs are those of the fields that are not primitive, in order, and may write tags. */
  static Codec generate(ClassModel model, List<Codec> codecs, boolean tagged) {
    try {
      return new FieldsCodecGenerator(model, codecs, tagged).define();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private Codec define() throws ReflectiveOperationException {
    file.visit(V17, ACC_FINAL, SELF, null, CODEC, null);
    MethodVisitor code = method("<init>", "()V");
    code.visitVarInsn(ALOAD, 0);
    code.visitMethodInsn(INVOKESPECIAL, CODEC, "<init>", "()V", false);
    end(code, RETURN);
    write(method("write", WRITE));
    read(method("read", READ));
    skip(method("skip", SKIP));
    initialize(file.visitMethod(ACC_STATIC, "<clinit>", "()V", null, null));
    Class<?> generated =
        MethodHandles.lookup()
            .defineHiddenClassWithClassData(file.toByteArray(), constants.toArray(), true)
            .lookupClass();
    return (Codec) generated.getConstructor().newInstance();
  }

  private MethodVisitor method(String name, String descriptor) {
    return file.visitMethod(ACC_PUBLIC, name, descriptor, null, null);
  }

  private static void end(MethodVisitor code, int opcode) {
    code.visitInsn(opcode);
    code.visitMaxs(0, 0);
  }

  private static void call(MethodVisitor code, String owner, String name, String descriptor) {
    code.visitMethodInsn(INVOKEVIRTUAL, owner, name, descriptor, false);
  }

  private void load(MethodVisitor code, Object constant, String type) {
    int index = constants.indexOf(constant);
    if (index < 0) {
      index = constants.size();
      constants.add(constant);
      constantTypes.add(type);
      file.visitField(ACC_STATIC | ACC_FINAL, "c" + index, "L" + type + ";", null, null);
    }
    code.visitFieldInsn(GETSTATIC, SELF, "c" + index, "L" + type + ";");
  }

  private void initialize(MethodVisitor code) {
    String handles = Type.getInternalName(MethodHandles.class);
    String lookup = "L" + handles + "$Lookup;";
    code.visitMethodInsn(INVOKESTATIC, handles, "lookup", "()" + lookup, false);
    code.visitLdcInsn("_");
    code.visitLdcInsn(Type.getType(Object[].class));
    String descriptor = "(" + lookup + "Ljava/lang/String;Ljava/lang/Class;)Ljava/lang/Object;";
    code.visitMethodInsn(INVOKESTATIC, handles, "classData", descriptor, false);
    code.visitTypeInsn(CHECKCAST, "[Ljava/lang/Object;");
    for (int i = 0; i < constants.size(); i++) {
      code.visitInsn(DUP);
      code.visitLdcInsn(i);
      code.visitInsn(AALOAD);
      code.visitTypeInsn(CHECKCAST, constantTypes.get(i));
      code.visitFieldInsn(PUTSTATIC, SELF, "c" + i, "L" + constantTypes.get(i) + ";");
    }
    end(code, RETURN);
  }

  private static Class<?> erased(FieldModel field) {
    return field.type().isPrimitive() ? field.type() : Object.class;
  }

  /** Returns the end of the names of Unsafe's methods for the field. */
  private static String accessor(FieldModel field) {
    String name = erased(field).getSimpleName();
    return Character.toUpperCase(name.charAt(0)) + name.substring(1);
  }

  /** Returns the end of the names of Input's and Output's methods for a primitive field. */
  private static String encoding(FieldModel field) {
    return field.code() == 'J' ? "CompactLong" : accessor(field);
  }

  private void get(MethodVisitor code, FieldModel field) {
    String type = erased(field).descriptorString();
    if (isRecord) {
      load(code, Handles.getter(requireNonNull(field.field()), erased(field)), HANDLE);
      code.visitVarInsn(ALOAD, 1);
      call(code, HANDLE, "invokeExact", "(Ljava/lang/Object;)" + type);
    } else {
      load(code, JvmAccess.UNSAFE, UNSAFE);
      code.visitVarInsn(ALOAD, 1);
      code.visitLdcInsn(field.offset());
      call(code, UNSAFE, "get" + accessor(field), "(Ljava/lang/Object;J)" + type);
    }
  }

  private void write(MethodVisitor code) {
    Label unfit = new Label();
    code.visitVarInsn(ALOAD, 1);
    code.visitJumpInsn(IFNULL, unfit);
    code.visitVarInsn(ALOAD, 1);
    call(code, OBJECT, "getClass", "()Ljava/lang/Class;");
    load(code, model.type(), "java/lang/Class");
    code.visitJumpInsn(IF_ACMPNE, unfit);
    code.visitVarInsn(ALOAD, 2);
    call(code, OUTPUT, "position", "()I");
    code.visitVarInsn(ISTORE, 3);
    Iterator<Codec> remaining = codecs.iterator();
    for (FieldModel field : model.fields()) {
      code.visitVarInsn(ALOAD, 2);
      get(code, field);
      if (field.type().isPrimitive()) {
        String type = field.code() == 'B' ? "I" : String.valueOf(field.code());
        call(code, OUTPUT, "write" + encoding(field), "(" + type + ")V");
        continue;
      }
      Label next = new Label();
      code.visitInsn(DUP);
      code.visitVarInsn(ASTORE, 4);
      call(code, OUTPUT, tagged ? "needsTaggedValue" : "writePresence", "(Ljava/lang/Object;)Z");
      code.visitJumpInsn(IFEQ, next);
      load(code, remaining.next(), CODEC);
      code.visitVarInsn(ALOAD, 4);
      code.visitVarInsn(ALOAD, 2);
      call(code, CODEC, "write", WRITE);
      code.visitJumpInsn(IFEQ, unfit);
      code.visitLabel(next);
    }
    code.visitVarInsn(ALOAD, 2);
    code.visitVarInsn(ALOAD, 1);
    code.visitVarInsn(ILOAD, 3);
    call(code, OUTPUT, "isFirstCopy", "(Ljava/lang/Object;I)Z");
    code.visitInsn(IRETURN);
    code.visitLabel(unfit);
    code.visitInsn(ICONST_0);
    end(code, IRETURN);
  }

  /** Leaves the field's value on the stack. */
  private void readValue(MethodVisitor code, FieldModel field, Iterator<Codec> remaining) {
    code.visitVarInsn(ALOAD, 1);
    if (field.type().isPrimitive()) {
      call(code, INPUT, "read" + encoding(field), "()" + field.code());
      return;
    }
    Label absent = new Label();
    Label done = new Label();
    call(code, INPUT, tagged ? "hasTaggedValue" : "readBoolean", "()Z");
    code.visitJumpInsn(IFEQ, absent);
    load(code, remaining.next(), CODEC);
    code.visitVarInsn(ALOAD, 1);
    call(code, CODEC, "read", READ);
    code.visitJumpInsn(GOTO, done);
    code.visitLabel(absent);
    code.visitInsn(ACONST_NULL);
    code.visitLabel(done);
  }

  private void read(MethodVisitor code) throws IllegalAccessException {
    Iterator<Codec> remaining = codecs.iterator();
    if (isRecord) {
      MethodHandle constructor =
          MethodHandles.lookup()
              .unreflectConstructor(requireNonNull(model.constructor()))
              .asFixedArity();
      MethodType erased = constructor.type().erase();
      load(code, constructor.asType(erased), HANDLE);
      model.fields().forEach(field -> readValue(code, field, remaining));
      call(code, HANDLE, "invokeExact", erased.toMethodDescriptorString());
      end(code, ARETURN);
      return;
    }
    if (model.constructor() == null) {
      load(code, JvmAccess.UNSAFE, UNSAFE);
      load(code, model.type(), "java/lang/Class");
      call(code, UNSAFE, "allocateInstance", "(Ljava/lang/Class;)Ljava/lang/Object;");
    } else {
      load(code, model, Type.getInternalName(ClassModel.class));
      call(code, Type.getInternalName(ClassModel.class), "allocate", "()Ljava/lang/Object;");
    }
    code.visitVarInsn(ASTORE, 2);
    for (FieldModel field : model.fields()) {
      load(code, JvmAccess.UNSAFE, UNSAFE);
      code.visitVarInsn(ALOAD, 2);
      code.visitLdcInsn(field.offset());
      boolean checked = erased(field) != field.type();
      if (checked) {
        load(code, field.type(), "java/lang/Class");
      }
      readValue(code, field, remaining);
      if (checked) {
        call(code, "java/lang/Class", "cast", "(Ljava/lang/Object;)Ljava/lang/Object;");
      }
      String type = erased(field).descriptorString();
      call(code, UNSAFE, "put" + accessor(field), "(Ljava/lang/Object;J" + type + ")V");
    }
    code.visitVarInsn(ALOAD, 2);
    end(code, ARETURN);
  }

  private void skip(MethodVisitor code) {
    Iterator<Codec> remaining = codecs.iterator();
    for (FieldModel field : model.fields()) {
      if (field.type().isPrimitive()) {
        readValue(code, field, remaining);
        code.visitInsn(Primitives.width(field.code()) == Long.BYTES ? POP2 : POP);
        continue;
      }
      Label next = new Label();
      code.visitVarInsn(ALOAD, 1);
      call(code, INPUT, tagged ? "hasTaggedValue" : "readBoolean", "()Z");
      code.visitJumpInsn(IFEQ, next);
      load(code, remaining.next(), CODEC);
      code.visitVarInsn(ALOAD, 1);
      call(code, CODEC, "skip", SKIP);
      code.visitLabel(next);
    }
    end(code, RETURN);
  }
}
