package io.proxfit.training;

import io.proxfit.block.Block;
import io.proxfit.block.Shifts;
import io.proxfit.block.Summary;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.Merge;
import io.proxfit.engine.Task;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Labels;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import java.util.Arrays;

/**
 * A fitted model on its training rows, with every feature that occurs and in the units of the
 * input.
 */
public final class ModelOnRows implements AutoCloseable {
  private final BlockSet data;
  private final Shipment<CoordinateFrame> frame;
  private final Shipment<double[]> model;

  /** What a task sees. The shard's features are those of the summary, in their order. */
  public record Part(Block block, Shard shard, Shipment<double[]> model) {
    public double[][] margins() {
      return shard.margins(model);
    }
  }

  public ModelOnRows(BlockSet data, Problem problem, LinearModel fitted) {
    this.data = data;
    Summary summary = data.summary();
    int[] features = summary.features().ids();
    double[] ones = new double[features.length];
    Arrays.fill(ones, 1);
    frame =
        data.ship(
            new CoordinateFrame(
                features, ones, fitted.outputs(), Labels.classes(summary, problem), 1, null),
            12L * features.length);
    model =
        data.ship(
            onBlocks(fitted, features, data.shifts()),
            (long) Double.BYTES * features.length * fitted.outputs());
  }

  /**
   * The coefficients of some features, and then intercepts that make up for what the blocks lack.
   */
  public static double[] onBlocks(LinearModel model, int[] features, Shifts shifts) {
    int p = features.length;
    double[] flat = new double[model.outputs() * (p + 1)];
    int[] listed = model.features();
    for (int k = 0; k < model.outputs(); k++) {
      for (int j = 0, q = 0; j < p; j++) {
        while (q < listed.length && listed[q] < features[j]) {
          q++;
        }
        flat[k * p + j] = q < listed.length && listed[q] == features[j] ? model.values()[k][q] : 0;
      }
      flat[model.outputs() * p + k] = model.intercepts()[k];
      for (int feature : shifts.features()) {
        flat[model.outputs() * p + k] += model.coefficient(k, feature) * shifts.of(feature);
      }
    }
    return flat;
  }

  public BlockSet data() {
    return data;
  }

  /** One job, whose answers have about this many numbers. Rows have their own weights. */
  public <R> R ask(String step, Task<Part, R> task, Merge<R> merge, long numbers) {
    Shipment<CoordinateFrame> view = frame;
    Shipment<double[]> at = model;
    return data.now(
        step,
        block -> task.call(new Part(block, Shard.of(block, view), at)),
        merge,
        Double.BYTES * numbers);
  }

  @Override
  public void close() {
    frame.close();
    model.close();
  }
}
