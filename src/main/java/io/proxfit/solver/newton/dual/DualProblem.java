package io.proxfit.solver.newton.dual;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.local.Shipment;
import io.proxfit.loss.DualLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.method.Series;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The dual of a loss under an elastic net R that has L2, and its jobs. With each row's multipliers
 * within their bounds, and with an intercept Σ aᵢ = 0, no model has a lower F than
 *
 * <pre>D(a) = Σᵢ min over m of [ωᵢℓᵢ(m) + aᵢ(m − oᵢ)] − R*(Σ aᵢxᵢ).</pre>
 *
 * <p>Under L1, R* is flat up to a corner and steep beyond. Under the hinge, shards trade
 * multipliers along flat directions, in steps as small as L2 is weak. For both, rounds add a
 * proximal term that holds each coefficient near the model of the round before, as stiffly as the
 * loss itself would. They also leave the sum to the method of multipliers, so only {@link
 * #askBound} proves anything.
 */
final class DualProblem implements AutoCloseable {
  /** What rounding may leave of Σ aᵢ, as a part of Σ |aᵢ|. */
  private static final double BALANCED = 1e-12;

  /** The proximal term's part of a feature's curvature. Less slows the dual, and more the model. */
  private static final double HOLD = 0.7;

  /** The term follows the curvature once that is off by this factor. */
  private static final double STALE = 1.5;

  private final Objective objective;
  private final Design design;
  private final ElasticNet net;
  private final DualLoss dual;
  private final int passes;
  private final long seed;
  private final boolean anchored;

  /** The rows' mean curvature that the stiffnesses assume. */
  private double curvature;

  /** For each feature, its strength of L2 and of the proximal term together. */
  private double[] stiffnesses;

  private @Nullable Shipment<DualLayout> layout;
  private @Nullable Shipment<DualMetric> metric;
  private boolean metricIsStale;
  private @Nullable HardRows hard;

  /** The model that the latest round began with. */
  private @Nullable Shipment<double[]> earlier;

  /**
   * A round's result.
   *
   * @param model the one that it began with, whose F is {@code objective}
   * @param move as in {@link DualAnswer}
   * @param estimate about D at the end
   * @param isLastOfItsMap whether later rounds hold the model by another stiffness
   */
  record Ascent(
      double[] model,
      double objective,
      double move,
      double[] end,
      float[] residual,
      double estimate,
      boolean isLastOfItsMap) {}

  /** It is ready after the next job on the data. */
  DualProblem(Objective objective, int passes, long seed) {
    this.objective = objective;
    this.passes = passes;
    this.seed = seed;
    design = objective.design();
    net = objective.regularizer().net();
    dual = requireNonNull(design.loss().dual());
    anchored = net.l1() > 0 || design.loss().hasCorner();
    curvature = design.loss().hasCorner() ? 0 : design.usualCurvature();
    stiffnesses = stiffnesses();
    DualLayout.ask(
        design, stiffnesses, found -> layout = design.ship(found, 24L * design.features()));
  }

  private double[] stiffnesses() {
    double hold = anchored ? HOLD * curvature : 0;
    double[] each = new double[design.features()];
    for (int j = 0; j < each.length; j++) {
      // Once a feature's few rows let go of it, only L2 pulls it back against the term.
      double most =
          net.l1() > 0
              ? Double.POSITIVE_INFINITY
              : 10 * net.l2(j) * design.coordinates().frequency(j) * design.rows();
      each[j] = Math.max(net.l2(j), Math.min(most, hold * design.coordinates().spread(j)));
    }
    return each;
  }

  private DualLayout layout() {
    return requireNonNull(layout).value();
  }

  private DualPoint parts() {
    return DualPoint.of(design, layout().count(), anchored);
  }

  /** The state with no multipliers and these intercepts. */
  double[] origin(double[] model) {
    double[] state = new double[parts().length()];
    System.arraycopy(model, design.size(), state, parts().levels(), design.outputs());
    return state;
  }

  /**
   * The state near a model of a smooth loss, in one job. The multipliers are the rows' slopes
   * there, shrunk until they balance the penalty, which may be weaker than the one that the model
   * had.
   */
  double[] near(double[] model) {
    DualPoint parts = parts();
    DualAnswer answer;
    metric(model);
    try (Shipment<double[]> shipped = design.ship(model)) {
      answer =
          design.reduce("multipliers", share(shipped, null, 0)::on, DualAnswer::plus, numbers());
    }
    double[] image = centred(answer);
    double[] state = new double[parts.length()];
    layout().join(answer, state, new float[parts.images()]);
    System.arraycopy(image, 0, state, parts.images(), image.length);
    System.arraycopy(answer.image().scalars(), 0, state, parts.imbalances(), design.outputs());
    double pull =
        objective.regularizer().value(model) + net.l2Product(model, model, design.size()) / 2;
    state = Dense.times(Dense.dot(image, model) > pull ? pull / Dense.dot(image, model) : 1, state);
    System.arraycopy(model, 0, state, parts.anchors(), parts.levels() - parts.anchors());
    double[] means = layout().means();
    for (int k = 0; k < design.outputs(); k++) {
      state[parts.levels() + k] =
          model[design.size() + k]
              + Dense.dot(
                  means, Arrays.copyOfRange(model, k * means.length, (k + 1) * means.length));
    }
    return state;
  }

  /**
   * One job: every shard solves its subproblem. From the second on, {@code moves} gets how far the
   * model moved a row.
   */
  Ascent ascend(double[] from, double unit, Series moves) {
    DualPoint parts = parts();
    double[] model = coefficients(from, from);
    DualMetric shared = metric(model);
    setIntercepts(model, from, shared.pull());
    Shipment<double[]> coefficients = design.ship(model);
    try (Shipment<double[]> rows = design.ship(Arrays.copyOf(from, parts.images()));
        Shipment<double[]> before = earlier) {
      earlier = coefficients;
      if (before != null) {
        design.askMove(before, coefficients, unit, moves::add);
      }
      DualShare share = share(coefficients, rows, passes);
      DualAnswer answer = design.reduce("dual solves", share::on, DualAnswer::plus, numbers());
      double[] end = new double[parts.length()];
      float[] residual =
          new float[parts.images() + parts.levels() - parts.anchors() + design.outputs()];
      layout().join(answer, end, residual);
      answer = hard == null ? answer : answer.plus(hard.solve(share, end, residual));
      return conclude(from, model, answer, end, residual, shared.pull());
    }
  }

  /**
   * Adds the rows that stood out in a round to the {@link HardRows}. Returns whether there were
   * any.
   */
  boolean gatherHardRows(Ascent step) {
    int[] known = hardPlaces();
    int[] places =
        anchored
            ? known
            : HardRows.choose(design, Arrays.copyOf(step.residual, layout().count()), known);
    if (places.length == known.length) {
      return false;
    }
    if (hard != null) {
      hard.close();
    }
    hard = new HardRows(design, requireNonNull(layout), places);
    return true;
  }

  private int[] hardPlaces() {
    return hard == null ? new int[0] : hard.places();
  }

  /** About those in a partition's answer. */
  private long numbers() {
    return design.size() + 2L * layout().count() / design.data().partitions();
  }

  private void setIntercepts(double[] model, double[] state, double pull) {
    DualPoint parts = parts();
    double[] means = layout().means();
    double[] intercepts = new double[design.outputs()];
    for (int k = 0; k < intercepts.length; k++) {
      intercepts[k] = state[parts.levels() + k] + pull * state[parts.imbalances() + k];
      for (int j = 0; j < means.length; j++) {
        intercepts[k] -= means[j] * model[k * means.length + j];
      }
    }
    // Softmax ignores what the intercepts share, and a model has them sum to 0.
    double shared = intercepts.length > 1 ? Dense.sum(intercepts) / intercepts.length : 0;
    for (int k = 0; k < intercepts.length; k++) {
      model[design.size() + k] = intercepts[k] - shared;
    }
  }

  /** The metric for a model. Under L1 it leaves out the features at zero, unless all are. */
  private DualMetric metric(double[] model) {
    if (metric != null && net.l1() == 0 && !metricIsStale) {
      return metric.value();
    }
    metricIsStale = false;
    BitSet moving = new BitSet();
    for (int i = 0; net.l1() > 0 && i < design.size(); i++) {
      if (model[i] != 0) {
        moving.set(i % stiffnesses.length);
      }
    }
    if (moving.isEmpty()) {
      moving.set(0, stiffnesses.length);
    }

    if (metric != null) {
      metric.close();
    }
    double own = design.loss().hasCorner() ? 0 : design.rows() / curvature;
    DualMetric fresh = DualMetric.of(design, layout(), stiffnesses, moving, own);
    metric = design.ship(fresh, 16L * design.features());
    return fresh;
  }

  private DualShare share(Shipment<double[]> model, @Nullable Shipment<double[]> rows, int sweeps) {
    return new DualShare(
        design.loss(),
        dual,
        requireNonNull(layout),
        requireNonNull(metric),
        model,
        rows,
        hardPlaces(),
        sweeps,
        seed);
  }

  private Ascent conclude(
      double[] from,
      double[] model,
      DualAnswer answer,
      double[] end,
      float[] residual,
      double pull) {
    DualPoint parts = parts();
    int anchors = parts.levels() - parts.anchors();

    double[] image = centred(answer);
    System.arraycopy(image, 0, end, parts.images(), image.length);
    if (anchored) {
      System.arraycopy(coefficients(end, from), 0, end, parts.anchors(), anchors);
    }
    for (int i = 0; i < anchors; i++) {
      double change = end[parts.anchors() + i] - from[parts.anchors() + i];
      residual[parts.images() + i] =
          (float) (change * Math.sqrt(stiffnesses[i % stiffnesses.length] - net.l2(i)));
    }
    double priced = 0;
    for (int k = 0; k < design.outputs(); k++) {
      double imbalance = answer.image().scalars()[k];
      end[parts.imbalances() + k] = imbalance;
      end[parts.levels() + k] = from[parts.levels() + k] + pull * imbalance;
      residual[parts.images() + anchors + k] = (float) (Math.sqrt(pull) * imbalance);
      priced += end[parts.levels() + k] * imbalance;
    }
    return new Ascent(
        model,
        answer.loss() + objective.regularizer().value(model),
        answer.move(),
        end,
        residual,
        value(answer.gain() - priced, image),
        adapt(answer.curvature() / design.outputs()) || (net.l1() > 0 && !moves(model)));
  }

  /** Without a coefficient that is not zero, a round's metric has all features. */
  private boolean moves(double[] model) {
    return Arrays.stream(model, 0, design.size()).anyMatch(u -> u != 0);
  }

  /** Follows the rows' curvature with the proximal term. Returns whether that has changed. */
  private boolean adapt(double found) {
    if (!anchored || !(found * STALE < curvature || found > curvature * STALE)) {
      return false;
    }
    // A model that has overshot curves few rows, and must not loosen its own hold at once.
    curvature = Math.max(found, curvature / STALE);
    double[] before = stiffnesses;
    stiffnesses = stiffnesses();
    if (Arrays.equals(before, stiffnesses)) {
      return false;
    }
    metricIsStale = true;
    return true;
  }

  /** The model of one state's image and another's anchors, as yet without intercepts. */
  private double[] coefficients(double[] imaged, double[] anchoring) {
    DualPoint parts = parts();
    double[] model = new double[design.size() + design.outputs()];
    for (int k = 0, i = 0; k < design.outputs(); k++) {
      for (int j = 0; j < stiffnesses.length; j++, i++) {
        double push = imaged[parts.images() + i];
        if (anchored) {
          push += (stiffnesses[j] - net.l2(j)) * anchoring[parts.anchors() + i];
          push = ElasticNet.threshold(push, net.l1(j));
        }
        model[i] = push / stiffnesses[j];
      }
    }
    return model;
  }

  private double[] centred(DualAnswer answer) {
    double[] image = answer.image().values();
    double[] means = layout().means();
    for (int k = 0; k < design.outputs(); k++) {
      double imbalance = answer.image().scalars()[k];
      for (int j = 0; j < means.length; j++) {
        image[k * means.length + j] -= imbalance * means[j];
      }
    }
    return image;
  }

  /** D, from the rows' part and the image. */
  private double value(double gain, double[] image) {
    double conjugate = 0;
    for (int k = 0, i = 0; k < design.outputs(); k++) {
      for (int j = 0; j < stiffnesses.length; j++, i++) {
        double excess = ElasticNet.threshold(image[i], net.l1(j));
        conjugate += excess * excess / net.l2(j);
      }
    }
    return gain - conjugate / 2;
  }

  /**
   * Has the next job find how far the proximal term holds any row from where a round's multipliers
   * put it.
   */
  void askLag(Ascent step, double unit, DoubleConsumer receiver) {
    double[] free = new double[step.model.length];
    for (int i = 0; i < design.size(); i++) {
      free[i] = step.end[parts().images() + i] / net.l2(i);
    }
    setIntercepts(free, step.end, 0);
    Shipment<double[]> shipped = design.ship(free);
    design.askMove(
        requireNonNull(earlier),
        shipped,
        unit,
        move -> {
          shipped.close();
          receiver.accept(move);
        });
  }

  /** Has the next job find a lower bound on F, from a round's end. */
  void askBound(Ascent step, DoubleConsumer receiver) {
    double[] a = Arrays.copyOf(step.end, parts().images());
    if (design.intercept()) {
      dual.balance(a, design.outputs());
    }
    double total = Arrays.stream(a).map(Math::abs).sum();

    Shipment<double[]> rows = design.ship(a);
    Shipment<double[]> zero = design.ship(new double[step.model.length]);
    design.later(
        share(zero, rows, 0)::on,
        DualAnswer::plus,
        numbers(),
        answer -> {
          rows.close();
          zero.close();
          boolean balanced =
              !design.intercept()
                  || Arrays.stream(answer.image().scalars())
                      .allMatch(sum -> Math.abs(sum) <= BALANCED * total);
          double bound = value(answer.gain(), centred(answer));
          receiver.accept(balanced && bound > design.floor() ? bound : design.floor());
        });
  }

  @Override
  public void close() {
    if (hard != null) {
      hard.close();
    }
    if (earlier != null) {
      earlier.close();
    }
    if (layout != null) {
      layout.close();
    }
    if (metric != null) {
      metric.close();
    }
  }
}
