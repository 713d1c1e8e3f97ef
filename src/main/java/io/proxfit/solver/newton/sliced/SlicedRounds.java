package io.proxfit.solver.newton.sliced;

import static java.util.Objects.requireNonNull;

import io.proxfit.cluster.ExecutorCache;
import io.proxfit.cluster.JobName;
import io.proxfit.loss.HingeLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.Standing;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Fits a wide model by a {@link Descent} on its slices. A fit has converged when the gap is small
 * against F and against an ordinary row's loss, and no coefficient's own step would move a margin
 * far.
 *
 * <p>Slices on the executors cannot be computed again, so the driver fetches the model now and
 * then. That copy is what checkpoints save, and what the rounds go back to if an executor is lost.
 */
public record SlicedRounds(Objective objective, Standing standing, long seed) {
  /** The losses of slices, with no new copy between them, at which the fit fails. */
  private static final int MAX_LOSSES = 4;

  /** Whether the problem is one that these rounds can solve and prove. */
  public static boolean knows(Objective objective) {
    Design design = objective.design();
    ElasticNet net = objective.regularizer().net();
    return design.size() > 0
        && design.outputs() == 1
        && design.problem().penalties().coupled() == null
        && net.isUniform()
        && (net.l2() > 0 || (net.l1() > 0 && Double.isFinite(design.floor())))
        && design.loss().dualRadius() > 0
        && !(design.loss().pointwise() instanceof HingeLoss);
  }

  /** Why the rounds ended, or null if they reached a model at which to {@code leave}. */
  public @Nullable StopReason onDriver(JobName name, Predicate<double[]> leave) {
    return run(new DriverSlice(objective), name, leave);
  }

  /** The same with a slice for each of the data's ranges, which it must have. */
  public @Nullable StopReason onExecutors(JobName name) {
    try (ExecutorSlices slices =
        new ExecutorSlices(objective, requireNonNull(objective.design().data().ranges()))) {
      return run(slices, name, model -> false);
    }
  }

  private <P> @Nullable StopReason run(Slices<P> slices, JobName name, Predicate<double[]> leave) {
    for (int losses = 0; ; ) {
      double[] copy = standing.model();
      try (Descent<P> descent = new Descent<>(objective, standing, slices, seed)) {
        StopReason reason = descent.run(name, leave);
        standing.end();
        return reason;
      } catch (Exception e) {
        losses = standing.model() == copy ? losses + 1 : 1;
        if (!ExecutorCache.isLost(e) || losses == MAX_LOSSES) {
          throw e;
        }
      }
    }
  }
}
