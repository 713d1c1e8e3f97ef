package io.proxfit.problem;

import static java.util.Objects.requireNonNullElse;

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
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The built-in losses, by the names that users give. */
public enum LossKind {
  LOGISTIC(new LogisticLoss()),
  SQUARED(new SquaredLoss()),
  MULTINOMIAL(none -> new SoftmaxLoss()),
  POISSON(new PoissonLoss()),
  HINGE(new HingeLoss()),
  SQUARED_HINGE(new SquaredHingeLoss()),
  HUBER(delta -> new PointwiseLoss(new HuberLoss(requireNonNullElse(delta, 1.0)))),
  GAMMA(new GammaLoss()),
  TWEEDIE(
      power ->
          new PointwiseLoss(new TweedieLoss(requireNonNullElse(power, TweedieLoss.USUAL_POWER)))),
  NEGATIVE_BINOMIAL(
      alpha ->
          new PointwiseLoss(
              new NegativeBinomialLoss(requireNonNullElse(alpha, 1.0), alpha == null))),
  PROBIT(new ProbitLoss()),
  CLOGLOG(new CloglogLoss());

  @SuppressWarnings("ImmutableEnumChecker") // Losses are immutable.
  private final Maker maker;

  private interface Maker {
    RowLoss make(@Nullable Double parameter);
  }

  LossKind(Maker maker) {
    this.maker = maker;
  }

  LossKind(BuiltInLoss loss) {
    this(none -> new PointwiseLoss(loss));
  }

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
    return maker.make(parameter);
  }

  public LabelKind labels() {
    return create().labels();
  }

  /** Whether the margin is the logarithm of a rate, so that an exposure multiplies that. */
  public boolean hasRate() {
    return create().link() == Link.LOG || create().link() == Link.CLOGLOG;
  }
}
