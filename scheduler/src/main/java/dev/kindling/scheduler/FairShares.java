package dev.kindling.scheduler;

import dev.kindling.protocol.JobId;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Says whose turn it is when a slot is free.
 *
 * <p>The job with the fewest slots goes first. Among equals, one that has just held a slot stands
 * back for as long as it held it. A small job therefore gets the next free slot, and yet a stream
 * of small jobs cannot starve a large one.
 */
final class FairShares {
  /**
   * One job's standing. The order of the queue rests on it, so only {@link FairShares} changes it.
   */
  static final class Account {
    final JobId job;
    private final Set<TaskSet> hungry = new LinkedHashSet<>();
    private int sets;
    private int slots;
    private long due;

    private Account(JobId job, long due) {
      this.job = job;
      this.due = due;
    }
  }

  private final Map<JobId, Account> accounts = new HashMap<>();

  /** The accounts that have a hungry set. */
  private final NavigableSet<Account> queue =
      new TreeSet<>(
          Comparator.<Account>comparingInt(account -> account.slots)
              .thenComparingLong(account -> account.due)
              .thenComparingLong(account -> account.job.value()));

  private boolean woken;

  /** Returns the account for one more set of a job. */
  Account open(JobId job, long now) {
    Account account = accounts.computeIfAbsent(job, id -> new Account(id, now));
    account.sets++;
    return account;
  }

  void close(TaskSet set) {
    leave(set);
    if (--set.account.sets == 0) {
      accounts.remove(set.account.job);
    }
  }

  /** Notes that a set has tasks which no free node has been offered yet. */
  void wake(TaskSet set) {
    woken = true;
    enter(set);
  }

  /** Notes that time has passed, so that a set may settle for a node that it refused. */
  void wakeAll() {
    woken = true;
  }

  /** Returns whether any set has been woken since the last call. */
  boolean takeWoken() {
    boolean was = woken;
    woken = false;
    return was;
  }

  void enter(TaskSet set) {
    if (set.account.hungry.add(set)) {
      queue.add(set.account);
    }
  }

  void leave(TaskSet set) {
    if (set.account.hungry.remove(set) && set.account.hungry.isEmpty()) {
      queue.remove(set.account);
    }
  }

  /** Returns the set whose turn it is, or null if none has a task waiting. */
  @Nullable TaskSet next() {
    while (!queue.isEmpty()) {
      TaskSet set = queue.first().hungry.iterator().next();
      if (set.pending.size() > 0) {
        return set;
      }
      leave(set);
    }
    return null;
  }

  void tookSlot(Account account) {
    change(account, 1, account.due);
  }

  void freedSlot(Account account, long since, long now) {
    change(account, -1, now + (now - since));
  }

  private void change(Account account, int slots, long due) {
    boolean queued = !account.hungry.isEmpty();
    if (queued) {
      queue.remove(account);
    }
    account.slots += slots;
    account.due = due;
    if (queued) {
      queue.add(account);
    }
  }

  boolean isEmpty() {
    return accounts.isEmpty() && queue.isEmpty();
  }
}
