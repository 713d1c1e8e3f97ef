package io.proxfit.bench;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.TaskInfo;
import org.apache.spark.storage.BlockUpdatedInfo;

/** Follows a fit from the first job of its first round to the last job of its last. */
final class RoundWatch extends SparkListener {
  private static final Pattern IN_ROUND = Pattern.compile("round [1-9]");

  private final List<TaskInfo> tasks = new ArrayList<>();
  private boolean watching;
  private long driverBytes;
  private long shuffledBytes;

  @Override
  public void onJobStart(SparkListenerJobStart event) {
    watching = IN_ROUND.matcher(event.properties().getProperty("spark.job.description", "")).find();
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd event) {
    if (watching) {
      tasks.add(event.taskInfo());
      driverBytes += event.taskMetrics().resultSize();
      shuffledBytes += event.taskMetrics().shuffleWriteMetrics().bytesWritten();
    }
  }

  @Override
  public void onBlockUpdated(SparkListenerBlockUpdated event) {
    BlockUpdatedInfo block = event.blockUpdatedInfo();
    if (watching && block.blockId().isBroadcast() && block.blockManagerId().isDriver()) {
      driverBytes += block.memSize();
    }
  }

  /** Task results and broadcasts. */
  long driverBytes() {
    return driverBytes;
  }

  long shuffledBytes() {
    return shuffledBytes;
  }

  double seconds() {
    return (tasks.stream().mapToLong(TaskInfo::finishTime).max().orElseThrow()
            - tasks.stream().mapToLong(TaskInfo::launchTime).min().orElseThrow())
        / 1e3;
  }

  /** The time in which the executors wait for the driver. */
  double idleSeconds() {
    tasks.sort(Comparator.comparingLong(TaskInfo::launchTime));
    long busyUntil = tasks.get(0).launchTime();
    long idle = 0;
    for (TaskInfo task : tasks) {
      idle += Math.max(0, task.launchTime() - busyUntil);
      busyUntil =
          Math.max(busyUntil, task.gettingResult() ? task.gettingResultTime() : task.finishTime());
    }
    return idle / 1e3;
  }
}
