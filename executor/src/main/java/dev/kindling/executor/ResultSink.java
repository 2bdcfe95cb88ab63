package dev.kindling.executor;

import dev.kindling.lineage.Sink;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.objects.size.SizeSampler;
import dev.kindling.protocol.JobId;
import dev.kindling.settings.Setting;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.util.ArrayList;
import java.util.List;

/** Encodes what a task gives the driver, and stops as soon as the job's results are too large. */
final class ResultSink implements Sink<Object> {
  private static final long TELL_EVERY = 1 << 20;

  private final RunningTask task;
  private final JobId job;
  private final int index;
  private final List<byte[]> pages = new ArrayList<>(1);
  private final RecordWriter writer;
  private final SizeSampler decoded = new SizeSampler();
  private long encoded;
  private long told;
  private long records;

  ResultSink(RunningTask task, JobId job, int index) {
    this.task = task;
    this.job = job;
    this.index = index;
    this.writer = new RecordWriter(task.codecs(), this::keep, 1, RecordWriter.PAGE_SIZE);
  }

  @Override
  public void accept(Object record) {
    records++;
    decoded.add(record);
    writer.write(0, record);
  }

  private void keep(int section, byte[] page) {
    pages.add(page);
    encoded += page.length;
    checkBeyond(TELL_EVERY);
  }

  private void checkBeyond(long growth) {
    long size = Math.max(encoded, decoded.total());
    long limit = task.code.resultLimit();
    // Results so small that all the tasks' together stay far below the limit are not worth a call.
    if (size - told > Math.min(growth, limit / 16 / task.numPartitions())) {
      told = size;
      if (task.session.link().ask(new DriverLink.ResultSize(job, index, size)) > limit) {
        throw new Refusal(
            "The results need more than the "
                + Text.bytes(limit)
                + " that "
                + Setting.RESULT_SIZE
                + " allows. Save them to files, read them with toLocalIterator, or raise that"
                + " setting.");
      }
    }
  }

  List<byte[]> finish() {
    writer.flush();
    checkBeyond(Long.MAX_VALUE);
    task.meter.records = records;
    task.meter.result = encoded;
    return pages;
  }
}
