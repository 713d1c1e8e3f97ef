package io.proxfit.cluster;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Block;
import io.proxfit.block.FeatureSummary;
import io.proxfit.block.IdHistogram;
import io.proxfit.block.SortedSets;
import io.proxfit.internals.CoreInternals;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;

/**
 * The features cut into ranges of about equal traffic, with each range's summary on an executor.
 * Wide data is summarised this way, so that no task or message has to hold all of its features.
 */
public final class FeatureRanges implements AutoCloseable {
  /** Set this to the number of ranges, which also asks for sliced rounds; 0 rules those out. */
  public static final String SLICES = "spark.proxfit.slices";

  /** The features of all partitions that make a range, so that its tasks take some 100 MB. */
  private static final long HELD_EACH = 2_000_000;

  /** Every partition sends a parcel to every range, and more of them would be too short. */
  private static final int MAX_RANGES = 1000;

  /** The most that partitions' summaries may bring straight to the driver. */
  private static final long DIRECT_BYTES = 128L << 20;

  private final int[] bounds;
  private final Exchange<FeatureSummary> exchange;
  private final ExecutorCache<FeatureSummary> summaries;

  FeatureRanges(JavaRDD<Block> blocks, IdHistogram histogram) {
    int asked = asked(blocks.context());
    int[] cuts =
        histogram.cuts(asked > 0 ? asked : Math.min(MAX_RANGES, 1 + histogram.total() / HELD_EACH));
    bounds = cuts;
    exchange =
        Exchange.of(
            blocks,
            count(),
            part -> {
              FeatureSummary own = FeatureSummary.of(part);
              int[] starts = starts(cuts, own.moments().ids());
              return range -> own.part(starts[range], starts[range + 1]);
            });
    summaries = ExecutorCache.onDisk(exchange.parcels().mapPartitions(FeatureRanges::merged));
  }

  private static Iterator<FeatureSummary> merged(Iterator<FeatureSummary> parts) {
    FeatureSummary total = FeatureSummary.EMPTY;
    while (parts.hasNext()) {
      total = total.merge(parts.next());
    }
    return List.of(total).iterator();
  }

  /** What {@link #SLICES} says, or −1. */
  public static int asked(SparkContext context) {
    String given = CoreInternals.settings(context).get(SLICES, "").strip();
    if (!given.matches("\\d{0,4}")) {
      throw new InvalidInputException(
          "%s is \"%s\". Give a whole number from 0 to 9999, or leave it unset.", SLICES, given);
    }
    return given.isEmpty() ? -1 : Integer.parseInt(given);
  }

  /** The most features that a partition may report with the rest of its summary. */
  static long mostDirect(JavaRDD<?> data) {
    if (asked(data.context()) > 0) {
      return -1;
    }
    return LocalReference.isPossible(data.context())
        ? Long.MAX_VALUE
        : Math.min(
                TreeSum.directBytesEach(data), DIRECT_BYTES / Math.max(1, data.getNumPartitions()))
            / FeatureSummary.BYTES_EACH;
  }

  public int count() {
    return bounds.length + 1;
  }

  /** The first id of each range but the first. The caller must not change them. */
  public int[] cuts() {
    return bounds;
  }

  /** Where each range begins among some ascending ids, and then where the last ends. */
  public static int[] starts(int[] cuts, int[] ids) {
    int[] starts = new int[cuts.length + 2];
    Arrays.setAll(
        starts, r -> r == 0 ? 0 : r > cuts.length ? ids.length : SortedSets.rank(ids, cuts[r - 1]));
    return starts;
  }

  /** One element for each range. */
  public JavaRDD<FeatureSummary> summaries() {
    return summaries.elements();
  }

  /** All ranges' summaries as one. The driver holds no more than that and one of them. */
  FeatureSummary gather() {
    int total =
        count() == 1
            ? 0
            : requireNonNull(
                TreeSum.of(
                    "summarising features",
                    summaries(),
                    FeatureSummary::count,
                    Integer::sum,
                    Integer.BYTES));
    try (JobName name = new JobName(summaries().context(), "summarising features")) {
      Iterator<FeatureSummary> parts = Jobs.fetch(summaries());
      if (count() == 1) {
        return parts.next();
      }
      FeatureSummary all = FeatureSummary.allocate(total);
      for (int filled = 0; parts.hasNext(); ) {
        FeatureSummary part = parts.next();
        part.copyTo(0, all, filled, part.count());
        filled += part.count();
      }
      return all;
    } finally {
      exchange.close();
    }
  }

  @Override
  public void close() {
    summaries.close();
  }
}
