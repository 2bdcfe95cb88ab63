package dev.kindling.scheduler;

import dev.kindling.executor.Executor;
import java.util.List;
import java.util.Map;

/**
 * How much work a driver has for its executors.
 *
 * @param waitingTasks the tasks that could run now, and wait for a slot
 * @param idle the executors that could take tasks, and have none of this driver's
 * @param hosts how many of the waiting tasks prefer each host, counted over each stage's next few
 *     hundred
 */
public record Demand(
    int waitingTasks, int runningTasks, List<Executor.Identity> idle, Map<String, Integer> hosts) {}
