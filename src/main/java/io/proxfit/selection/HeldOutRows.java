package io.proxfit.selection;

import static io.proxfit.option.ModelOptions.LOSS;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Summary;
import io.proxfit.engine.BlockSet;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Fold;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.option.Criterion;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.training.ModelOnRows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Rows on which models that never saw them are scored.
 *
 * @param classes what these rows hold for each of the problem's classes
 * @param fold the side that is held out, or null for all rows
 * @param serving a fit's model on the features of these rows
 */
public record HeldOutRows(
    BlockSet data,
    double[] classes,
    @Nullable Fold fold,
    java.util.function.Function<Fit, LinearModel> serving) {
  /** With the features of the training rows. */
  public HeldOutRows(BlockSet data, double[] classes, @Nullable Fold fold) {
    this(data, classes, fold, Fit::model);
  }

  /** A model's figures on rows of a total weight. */
  record Score(double weight, double loss, double score) implements Serializable {}

  private record Tally(double weight, double loss, double floor, @Nullable RankedTotals ranks)
      implements Serializable {
    Tally plus(Tally other) {
      return new Tally(
          weight + other.weight,
          loss + other.loss,
          floor + other.floor,
          ranks == null || other.ranks == null ? null : ranks.plus(other.ranks));
    }
  }

  /** Refuses separate rows that the models could not be scored on. */
  void requireSuited(RowLoss loss, Criterion criterion) {
    Summary summary = data.summary();
    LabelRange.of(loss).require(summary.smallestLabel(), summary.largestLabel());
    for (double label : loss.classifies() ? summary.labelValues() : new double[0]) {
      if (!ArrayUtils.contains(classes, label)) {
        throw new InvalidInputException(
            "The rows of {validation} hold the label %s, which no training row has. Leave those"
                + " rows out.",
            label);
      }
    }
    if (criterion == Criterion.AUC && summary.classes().count() < 2) {
      throw new InvalidInputException(
          "The rows of {validation} have only one class, so there is no AUC to choose by. Give rows"
              + " of both.");
    }
  }

  /** One job, for models that list the same features. The design ships them. */
  List<Score> score(Design design, List<LinearModel> models, Criterion criterion) {
    int[] features = models.get(0).features();
    double[] ones = new double[features.length];
    Arrays.fill(ones, 1);
    RowLoss loss = design.loss();
    boolean ranked = criterion == Criterion.AUC;
    List<Shipment<double[]>> shipped =
        models.stream()
            .map(model -> design.ship(ModelOnRows.onBlocks(model, features, data.shifts())))
            .toList();
    try (Shipment<CoordinateFrame> frame =
        design.ship(
            new CoordinateFrame(features, ones, design.outputs(), classes, 1, fold),
            12L * features.length)) {
      Tally[] tallies =
          data.now(
              "held-out rows",
              block -> {
                Shard shard = new Shard(block, frame.value());
                return shipped.stream()
                    .map(model -> tally(shard, model, loss, ranked))
                    .toArray(Tally[]::new);
              },
              (a, b) ->
                  IntStream.range(0, a.length).mapToObj(m -> a[m].plus(b[m])).toArray(Tally[]::new),
              models.size() * (100 + (ranked ? 3 * RankedTotals.COLUMN_BYTES : 0)));
      return Arrays.stream(tallies)
          .map(
              tally ->
                  new Score(
                      tally.weight,
                      tally.loss / tally.weight,
                      switch (criterion) {
                        case LOSS -> tally.loss / tally.weight;
                        case DEVIANCE -> 2 * (tally.loss - tally.floor) / tally.weight;
                        case AUC -> requireNonNull(tally.ranks).areaUnderRoc(1);
                      }))
          .toList();
    } finally {
      shipped.forEach(Shipment::close);
    }
  }

  private static Tally tally(Shard shard, Shipment<double[]> model, RowLoss loss, boolean ranked) {
    double[] weights = shard.weights();
    RankedTotals ranks = null;
    if (ranked) {
      double[] margins = shard.margins(model)[0];
      int[] rows = IntStream.range(0, weights.length).filter(i -> weights[i] > 0).toArray();
      ranks =
          RankedTotals.of(
              rows.length,
              Arrays.stream(rows).mapToDouble(i -> margins[i]).toArray(),
              Arrays.stream(rows).mapToDouble(i -> weights[i]).toArray(),
              Arrays.stream(rows)
                  .mapToDouble(i -> shard.labels()[i] > 0 ? weights[i] : 0)
                  .toArray());
    }
    return new Tally(Dense.sum(weights), shard.loss(model, loss), shard.floor(loss), ranks);
  }
}
