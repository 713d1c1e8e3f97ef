package io.proxfit.cli;

import io.proxfit.data.TrainingData;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.penalty.FusedLasso;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.problem.FeatureNumbers;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import org.jspecify.annotations.Nullable;

/**
 * What to minimise, with the parts that wait for the names of the features.
 *
 * @param plain the problem as far as it is known without them
 * @param byColumns whether the groups are the table's columns
 */
record StatedProblem(
    Problem plain,
    boolean byColumns,
    @Nullable FeatureNumbers factors,
    @Nullable FeatureNumbers lower,
    @Nullable FeatureNumbers upper) {
  /** The problem on these rows. Refuses a name that they lack. */
  Problem on(TrainingData loaded) {
    FeatureIndex names = new FeatureIndex(loaded.encoding());
    int width = loaded.encoding().width();
    Penalties given = plain.penalties();
    return loaded.pose(
        plain.with(
            new Penalties(
                given.l2(),
                given.l1(),
                byColumns
                    ? GroupLasso.of(names.groups())
                    : given.coupled() instanceof FusedLasso ? names.fusedLasso() : given.coupled(),
                given.strength(),
                factors == null ? null : factors.resolve(width, names::name, names::termName, 1),
                lower == null
                    ? null
                    : lower.resolve(width, names::name, names::termName, Double.NEGATIVE_INFINITY),
                upper == null
                    ? null
                    : upper.resolve(
                        width, names::name, names::termName, Double.POSITIVE_INFINITY))));
  }
}
