package io.proxfit.cluster;

import io.proxfit.block.Block;
import io.proxfit.block.FeatureSummary;
import io.proxfit.block.IdHistogram;
import io.proxfit.block.Summary;
import io.proxfit.engine.Merge;
import java.io.Serializable;
import java.util.Iterator;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What loading tells of some partitions: their summary and their receipts.
 *
 * @param withheld whether a partition had too many features to send, so that the summary lacks some
 */
record Contents(
    @Nullable Summary summary,
    TreeMap<Integer, PartitionReceipt> receipts,
    IdHistogram features,
    boolean withheld)
    implements Serializable {
  private static final Merge<Summary> MERGE = Summary::merge;

  static Contents of(Iterator<Serializable> items, long mostFeatures) {
    Summary summary = null;
    TreeMap<Integer, PartitionReceipt> receipts = new TreeMap<>();
    while (items.hasNext()) {
      Serializable item = items.next();
      if (item instanceof PartitionReceipt receipt) {
        receipts.put(receipt.partition(), receipt);
      } else {
        summary = MERGE.either(summary, Summary.of((Block) item));
      }
    }
    int[] ids = summary == null ? new int[0] : summary.features().ids();
    boolean withheld = ids.length > mostFeatures;
    return new Contents(
        summary != null && withheld ? summary.with(FeatureSummary.EMPTY) : summary,
        receipts,
        IdHistogram.of(ids),
        withheld);
  }

  /** Both together. This one must not be used afterwards. */
  Contents plus(Contents other) {
    receipts.putAll(other.receipts);
    return new Contents(
        MERGE.either(summary, other.summary),
        receipts,
        features.plus(other.features),
        withheld || other.withheld);
  }

  long bytes() {
    return features.bytes() + (summary == null ? 0 : summary.bytes());
  }
}
