package io.proxfit.option;

import io.proxfit.loss.BuiltInLoss;
import io.proxfit.loss.HingeLoss;
import io.proxfit.loss.HuberLoss;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Link;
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
import java.util.function.Function;

/** The built-in losses. */
public enum LossKind implements Labelled {
  LOGISTIC(new LogisticLoss()),
  SQUARED(new SquaredLoss()),
  MULTINOMIAL(none -> new SoftmaxLoss()),
  POISSON(new PoissonLoss()),
  HINGE(new HingeLoss()),
  SQUARED_HINGE(new SquaredHingeLoss()),
  HUBER(given -> new PointwiseLoss(new HuberLoss(given.value(ModelOptions.HUBER_DELTA)))),
  GAMMA(new GammaLoss()),
  TWEEDIE(given -> new PointwiseLoss(new TweedieLoss(given.value(ModelOptions.POWER)))),
  NEGATIVE_BINOMIAL(
      given ->
          new PointwiseLoss(
              new NegativeBinomialLoss(
                  given.get(ModelOptions.DISPERSION, 1.0), !given.has(ModelOptions.DISPERSION)))),
  PROBIT(new ProbitLoss()),
  CLOGLOG(new CloglogLoss());

  @SuppressWarnings("ImmutableEnumChecker") // Losses are immutable.
  private final Function<Settings, RowLoss> maker;

  LossKind(Function<Settings, RowLoss> maker) {
    this.maker = maker;
  }

  LossKind(BuiltInLoss loss) {
    this(none -> new PointwiseLoss(loss));
  }

  /** The loss with its defaults. */
  public RowLoss create() {
    return create(Settings.DEFAULT);
  }

  /** The loss with the parameter that is given for it, if any. */
  public RowLoss create(Settings settings) {
    return maker.apply(settings);
  }

  public LabelKind labels() {
    return create().labels();
  }

  /** Whether the margin is the logarithm of a rate, so that an exposure multiplies that. */
  public boolean hasRate() {
    return create().link() == Link.LOG || create().link() == Link.CLOGLOG;
  }
}
