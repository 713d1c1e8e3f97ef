package io.proxfit.problem;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.loss.HingeLoss;
import io.proxfit.loss.HuberLoss;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.PoissonLoss;
import io.proxfit.loss.SquaredHingeLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.loss.family.CloglogLoss;
import io.proxfit.loss.family.GammaLoss;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.loss.family.ProbitLoss;
import io.proxfit.loss.family.TweedieLoss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.loss.row.SoftmaxLoss;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The built-in losses, by the names that users give. */
public enum LossKind {
  LOGISTIC,
  SQUARED,
  MULTINOMIAL,
  POISSON,
  HINGE,
  SQUARED_HINGE,
  HUBER,
  GAMMA,
  TWEEDIE,
  NEGATIVE_BINOMIAL,
  PROBIT,
  CLOGLOG;

  /** The loss that users call by this name. */
  public static LossKind named(String name) {
    return Require.oneOf("loss", name, values(), LossKind::label);
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The loss with its defaults. */
  public RowLoss create() {
    return create(null);
  }

  /** The loss with Huber's δ, Tweedie's power or the negative binomial's α, if that is given. */
  public RowLoss create(@Nullable Double parameter) {
    return switch (this) {
      case LOGISTIC -> new PointwiseLoss(new LogisticLoss());
      case SQUARED -> new PointwiseLoss(new SquaredLoss());
      case MULTINOMIAL -> new SoftmaxLoss();
      case POISSON -> new PointwiseLoss(new PoissonLoss());
      case HINGE -> new PointwiseLoss(new HingeLoss());
      case SQUARED_HINGE -> new PointwiseLoss(new SquaredHingeLoss());
      case HUBER -> new PointwiseLoss(new HuberLoss(requireNonNullElse(parameter, 1.0)));
      case GAMMA -> new PointwiseLoss(new GammaLoss());
      case TWEEDIE ->
          new PointwiseLoss(
              new TweedieLoss(requireNonNullElse(parameter, TweedieLoss.USUAL_POWER)));
      case NEGATIVE_BINOMIAL ->
          new PointwiseLoss(
              new NegativeBinomialLoss(requireNonNullElse(parameter, 1.0), parameter == null));
      case PROBIT -> new PointwiseLoss(new ProbitLoss());
      case CLOGLOG -> new PointwiseLoss(new CloglogLoss());
    };
  }

  public LabelKind labels() {
    return create().labels();
  }

  /** Whether the margin is the logarithm of a rate, so that an exposure multiplies that. */
  public boolean hasRate() {
    return labels() == LabelKind.NON_NEGATIVE || this == CLOGLOG;
  }
}
