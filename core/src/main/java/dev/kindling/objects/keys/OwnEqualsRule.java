package dev.kindling.objects.keys;

import dev.kindling.lineage.CurrentTask;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.util.Refusal;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The rule for a class with an {@code equals} and a {@code hashCode} of its own.
 *
 * <p>Within one JVM, those are all it takes. But a {@code hashCode} differs between JVMs as soon as
 * it meets an enum or a class. So on a cluster it is used only if its code is proven free of such
 * things. Otherwise the key is hashed by parts that its {@code equals} is proven to compare. If
 * there are none, all such keys get one partition, which is slow and right.
 */
final class OwnEqualsRule extends KeyRule {
  private static final Logger LOG = LoggerFactory.getLogger(OwnEqualsRule.class);

  /**
   * What the class's code proves.
   *
   * @param complete whether keys with equal parts are equal, too
   * @param keptHash a field that carries another JVM's hash into a copy
   */
  private record Proof(
      boolean stableHash, List<KeyPart> parts, boolean complete, @Nullable FieldModel keptHash) {}

  private final ClassModel model;
  private final AtomicBoolean warned = new AtomicBoolean();
  private volatile @Nullable Proof proof;

  OwnEqualsRule(ClassModel model) {
    this.model = model;
  }

  private Proof proof() {
    Proof known = proof;
    if (known == null) {
      Bytecode code = new Bytecode(model.type());
      EqualsAnalysis equality = new EqualsAnalysis(model.type(), code);
      HashCodeAnalysis hash = new HashCodeAnalysis(model, code);
      known =
          new Proof(
              hash.isStable() && !equality.acceptsOtherClasses(),
              equality.parts(),
              equality.isComplete(),
              hash.keptHash());
      proof = known;
    }
    return known;
  }

  /** Returns fields that equal keys of exactly this class are proven to have equal. */
  List<FieldModel> comparedFields() {
    return model.fields().stream()
        .filter(
            field ->
                proof().parts().stream()
                    .anyMatch(
                        part ->
                            part.sameness() != KeyPart.Sameness.IGNORING_CASE
                                && part.path().equals(List.of(field.toString()))))
        .toList();
  }

  @Override
  int hash(Object key, boolean placing) {
    return !CurrentTask.isOnCluster() || proof().stableHash()
        ? key.hashCode()
        : Long.hashCode(digest(key, placing ? Use.PLACEMENT : Use.TABLE, false));
  }

  @Override
  long digest(Object key, Use use, boolean byJava) {
    Proof proven = proof();
    boolean estimating = use == Use.ESTIMATE || use == Use.CLUSTER_ESTIMATE;
    boolean ownHash = proven.stableHash() || use == Use.ESTIMATE;
    long digest = ownHash ? key.hashCode() : 0;
    if (ownHash && !estimating) {
      return digest;
    }
    if (!ownHash && use == Use.CLUSTER_ESTIMATE && !proven.complete()) {
      throw unproven(
          "cannot be counted by an estimate on a cluster", "Use distinct().count(), or key");
    }
    if (!ownHash && proven.parts().isEmpty()) {
      return use == Use.TABLE ? tableHash(key, proven) : onePlace();
    }
    for (KeyPart part : proven.parts()) {
      digest = Keys.combine(digest, part.digest(key, use));
    }
    return digest;
  }

  private int tableHash(Object key, Proof proven) {
    if (proven.keptHash() != null) {
      throw unproven(
          "cannot be a key on a cluster",
          "Make the field " + proven.keptHash() + " transient, since it keeps that hash, or key");
    }
    return key.hashCode();
  }

  private int onePlace() {
    if (!warned.get() && warned.compareAndSet(false, true)) {
      LOG.warn(unproven("puts all its keys into one partition, for one task", "Key").getMessage());
    }
    return 0;
  }

  private Refusal unproven(String outcome, String fix) {
    return new Refusal(
        model.type().getName()
            + " "
            + outcome
            + ": its hashCode may differ between JVMs, and its equals does not plainly compare"
            + " fields. "
            + fix
            + " by a record or a tuple of what it compares.");
  }
}
