package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import java.util.Arrays;

/**
 * The dual of the hinge loss under L2, and its two jobs. With 0 ≤ yᵢaᵢ ≤ ωᵢ for each row, and with
 * an intercept Σ aᵢ = 0, no model has a lower F than
 *
 * <pre>D(a) = Σ aᵢ(yᵢ − oᵢ) − Σ λⱼuⱼ²/2,  where uⱼ = Σ aᵢxᵢⱼ/λⱼ.</pre>
 *
 * <p>Rounds leave the sum to the method of multipliers, so only {@link #bound} proves anything.
 */
final class HingeDual implements AutoCloseable {
  /** What rounding may leave of Σ aᵢ, as a part of Σ |aᵢ|. */
  private static final double BALANCED = 1e-12;

  private final Objective objective;
  private final Design design;
  private final ElasticNet net;
  private final DualLayout layout;
  private final Shipment<DualLayout> shipped;

  /**
   * A round's result.
   *
   * @param objective F at the model that it began with
   * @param move as in {@link DualAnswer}
   * @param estimate about D at the end
   */
  record Ascent(double objective, double move, DualPoint end, double[] residual, double estimate) {}

  HingeDual(Objective objective) {
    this.objective = objective;
    design = objective.design();
    net = objective.regularizer().net();
    layout = DualLayout.of(objective);
    shipped = design.ship(layout, 2L * Double.BYTES * design.size());
  }

  DualPoint origin() {
    return DualPoint.of(new double[layout.rows()], new double[design.size() + 1], 0);
  }

  /** One job: every shard solves its subproblem. */
  Ascent ascend(DualPoint from, int passes) {
    double[] model = from.model();
    DualAnswer answer = run("dual solves", from.multipliers(), model, passes);
    double[] next = coefficients(answer);
    double change = layout.pull() * answer.imbalance();
    double level = from.level() + change;
    next[design.size()] = level + change - Dense.dot(layout.means(), next);
    double[] residual = layout.joined(answer.residuals(), 1);
    residual[layout.rows()] = Math.sqrt(layout.pull()) * answer.imbalance();
    return new Ascent(
        answer.loss() + objective.regularizer().value(model),
        answer.move(),
        DualPoint.of(layout.joined(answer.multipliers(), 0), next, level),
        residual,
        answer.gain() - objective.regularizer().value(next) - level * answer.imbalance());
  }

  /** One job: a lower bound on F, from a round's end with the heavier class scaled down. */
  double bound(DualPoint end) {
    double[] a = end.multipliers();
    double positive = Arrays.stream(a).filter(each -> each > 0).sum();
    double negative = -Arrays.stream(a).filter(each -> each < 0).sum();
    double lighter = Math.min(positive, negative);
    for (int i = 0; design.intercept() && i < a.length; i++) {
      a[i] *= a[i] == 0 ? 1 : lighter / (a[i] > 0 ? positive : negative);
    }
    DualAnswer answer = run("duality gap", a, new double[design.size() + 1], 0);
    boolean balanced = !design.intercept() || Math.abs(answer.imbalance()) <= BALANCED * lighter;
    double bound = answer.gain() - objective.regularizer().value(coefficients(answer));
    return balanced && bound > design.floor() ? bound : design.floor();
  }

  private DualAnswer run(String step, double[] multipliers, double[] model, int passes) {
    try (Shipment<double[]> rows = design.ship(multipliers);
        Shipment<double[]> coefficients = design.ship(model)) {
      DualShare share = new DualShare(shipped, coefficients, rows, passes);
      return design.reduce(step, share::on, DualAnswer::plus, 2L * design.size());
    }
  }

  /** The model of an answer's multipliers, on centred features and as yet without an intercept. */
  private double[] coefficients(DualAnswer answer) {
    double[] model = answer.image().total().spread(0, design.size() + 1);
    Dense.add(-answer.imbalance(), layout.means(), model);
    for (int j = 0; j < design.size(); j++) {
      model[j] /= net.l2(j);
    }
    return model;
  }

  @Override
  public void close() {
    shipped.close();
  }
}
