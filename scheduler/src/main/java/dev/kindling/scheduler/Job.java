package dev.kindling.scheduler;

import dev.kindling.protocol.JobId;
import java.util.List;
import java.util.Map;

/** A job's last stage, and every stage that it might need. */
public record Job(
    JobId id, StagePlan last, List<StagePlan> shuffles, Map<String, String> properties) {}
