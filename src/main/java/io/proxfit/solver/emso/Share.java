package io.proxfit.solver.emso;

import io.proxfit.algebra.Dense;
import io.proxfit.local.RowSelection;
import io.proxfit.local.RowTable;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.sparse.FeatureSum;
import io.proxfit.sparse.FeatureValues;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A partition's share of a mini-batch, as its task sees it.
 *
 * @param rows null if the partition is empty
 * @param parcel the model on the share's features at least. Two further layers, if it has them,
 *     give each feature's holders' part of the batch, and its own γ.
 */
record Share(
    RowSelection.@Nullable Excerpt rows,
    Shipment<FeatureValues> parcel,
    Terms terms,
    Holdings next) {
  /** What the subproblems of one round have in common. */
  record Terms(RowLoss loss, Shipment<Regularizer> penalty, boolean intercept, double gamma)
      implements Serializable {}

  /** The sum of one answer to the share's subproblem. */
  ShareSum answer(Function<ConservativeProblem, double[]> method) {
    double weight = rows == null ? 0 : rows.weight();
    if (rows == null || weight == 0) {
      return new ShareSum(FeatureSum.ZERO, 0, rows == null ? 0 : rows.table().count(), next);
    }
    ConservativeProblem problem =
        problem(rows.table(), parcel.value().restrictedTo(rows.features()));
    FeatureValues answer =
        new FeatureValues(
            rows.features(),
            problem.regularizer().outputs(),
            Dense.times(weight, method.apply(problem)));
    return new ShareSum(FeatureSum.of(answer), weight, rows.table().count(), next);
  }

  private ConservativeProblem problem(RowTable table, FeatureValues given) {
    Regularizer penalty = terms.penalty.value().restrictedTo(given.features());
    int outputs = penalty.outputs();
    double[] start = given.resized(outputs).values();
    double[] gammas = new double[start.length];
    Arrays.fill(gammas, terms.gamma);
    if (given.layers() > outputs) {
      double[] parts = given.layer(outputs);
      double[] own = given.layer(outputs + 1);
      ElasticNet net = penalty.net();
      double[] general = net.factors();
      double[] factors = new double[parts.length];
      for (int q = 0; q < parts.length; q++) {
        factors[q] = (general == null ? 1 : general[q]) / parts[q];
        for (int k = 0; k < outputs; k++) {
          gammas[k * parts.length + q] = own[q] / parts[q];
        }
      }
      ElasticNet borne = new ElasticNet(net.l2(), net.l1(), factors, net.lower(), net.upper());
      penalty = new Regularizer(parts.length, outputs, borne, null, 0);
    }
    return new ConservativeProblem(table, terms.loss, penalty, terms.intercept, start, gammas);
  }
}
