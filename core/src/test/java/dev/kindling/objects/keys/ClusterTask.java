package dev.kindling.objects.keys;

import dev.kindling.core.TaskCompletionListener;
import dev.kindling.core.TaskContext;
import dev.kindling.core.TaskFailureListener;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Scratch;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.settings.Settings;

/** Says that it is on a cluster, which is all that keys ask of a task. */
final class ClusterTask extends TaskContext implements Task {
  @Override
  public boolean isOnCluster() {
    return true;
  }

  @Override
  public int partitionId() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int numPartitions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int attemptNumber() {
    throw new UnsupportedOperationException();
  }

  @Override
  public long taskAttemptId() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int stageId() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int stageAttemptNumber() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isInterrupted() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isCompleted() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getLocalProperty(String key) {
    throw new UnsupportedOperationException();
  }

  @Override
  public TaskContext addTaskCompletionListener(TaskCompletionListener listener) {
    throw new UnsupportedOperationException();
  }

  @Override
  public TaskContext addTaskFailureListener(TaskFailureListener listener) {
    throw new UnsupportedOperationException();
  }

  @Override
  public TaskContext context() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Settings settings() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Codecs codecs() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Specializer specializer() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Scratch scratch() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Cancellation cancellation() {
    throw new UnsupportedOperationException();
  }
}
