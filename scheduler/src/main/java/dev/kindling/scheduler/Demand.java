package dev.kindling.scheduler;

import dev.kindling.executor.Executor;
import java.util.List;

/**
 * How much work a driver has for its executors.
 *
 * @param waitingTasks the tasks that could run now, and wait for a slot
 * @param idle the executors that could take tasks, and have none of this driver's
 */
public record Demand(int waitingTasks, int runningTasks, List<Executor.Identity> idle) {}
