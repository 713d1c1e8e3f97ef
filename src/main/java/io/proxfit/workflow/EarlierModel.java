package io.proxfit.workflow;

import static io.proxfit.option.DataOptions.INDEX_BASE;
import static io.proxfit.option.DataOptions.MISSING;
import static io.proxfit.option.DataOptions.NOT_MISSING;
import static io.proxfit.option.ModelOptions.DISPERSION;
import static io.proxfit.option.ModelOptions.FUSED;
import static io.proxfit.option.ModelOptions.GROUP_LASSO;
import static io.proxfit.option.ModelOptions.L1;
import static io.proxfit.option.ModelOptions.L2;
import static io.proxfit.option.ModelOptions.LOSS;
import static io.proxfit.option.ModelOptions.LOWER;
import static io.proxfit.option.ModelOptions.NUCLEAR;
import static io.proxfit.option.ModelOptions.PENALTY_FACTORS;
import static io.proxfit.option.ModelOptions.UPPER;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.data.Precedent;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.HashedTerm;
import io.proxfit.data.encoding.effect.GroupTerm;
import io.proxfit.model.Learnt;
import io.proxfit.model.ModelCard;
import io.proxfit.model.StoredModel;
import io.proxfit.option.DataOptions;
import io.proxfit.option.LossKind;
import io.proxfit.option.ModelOptions;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.option.Topic;
import io.proxfit.storage.Json;
import io.proxfit.storage.Storage;
import io.proxfit.training.Posterior;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** The model that an update starts from. */
record EarlierModel(ModelCard card, Learnt learnt) {
  /** These may differ from the earlier fit's. The others of its settings say what the model is. */
  private static final Set<Option<?>> FREE =
      Set.of(L2, L1, PENALTY_FACTORS, LOWER, UPPER, TOLERANCE, MISSING, NOT_MISSING, INDEX_BASE);

  /** Refuses a model that cannot be a prior. */
  static EarlierModel load(Storage storage, String name) {
    String shown = StoredModel.shown(name);
    Supplier<SparkSession> tooOld =
        () -> {
          throw new InvalidInputException(
              "{update} needs the curvature of the earlier rows, and %s was saved by a version of"
                  + " Proxfit that did not store it. Train it once more, or start from it with"
                  + " {warm-start}.",
              shown);
        };
    StoredModel stored = StoredModel.load(tooOld, storage, name);
    Learnt learnt = requireNonNull(stored.learnt());
    Encoding encoding = stored.card().encoding();
    if (GroupTerm.in(encoding) != null || !encoding.components().isEmpty()) {
      throw new InvalidInputException(
          "{update} cannot start from %s, which has splines, random effects or a model for each"
              + " group. Fit all rows again.",
          shown);
    }
    if (stored.card().rowLoss().hasCorner()) {
      throw new InvalidInputException(
          "{update} needs the curvature of the earlier rows, and the hinge loss of %s has none."
              + " Train it with {loss squared-hinge}, or start from it with {warm-start}.",
          shown);
    }
    if (!learnt.penalised()
        && stored.card().encoding().terms().stream().anyMatch(HashedTerm.class::isInstance)) {
      throw new InvalidInputException(
          "{update} needs a penalty on hashed categories, to tell what a new one is worth, and %s"
              + " has none. Train it with {l2}.",
          shown);
    }
    return new EarlierModel(stored.card(), learnt);
  }

  /**
   * The given settings, with the model's where none is given. Refuses one that would make another
   * model of it.
   */
  Settings inherited(Settings given) {
    Map<String, @Nullable Object> recorded = new HashMap<>(card.settings());
    // A path has chosen the strengths, and a fit has estimated the dispersion.
    recorded.put(L2.key(), learnt.l2());
    recorded.put(L1.key(), learnt.l1());
    if (LOSS.accept(card.loss()) == LossKind.NEGATIVE_BINOMIAL) {
      recorded.put(DISPERSION.key(), card.lossParameter());
    }
    Settings settings = given;
    for (Option<?> option :
        Stream.concat(
                Stream.of(ModelOptions.LOSSES, ModelOptions.PENALTIES, DataOptions.COLUMNS)
                    .flatMap(Topic::options),
                FREE.stream())
            .filter(Option::hasFlag)
            .toList()) {
      Object value = Json.MAPPER.convertValue(recorded.get(option.key()), option.givenType());
      Settings own =
          Settings.DEFAULT.withGiven(
              option,
              ObjectUtils.isEmpty(value)
                      || value.equals(false)
                      || value.equals(option.givenFallback())
                  ? null
                  : value);
      if (!given.has(option) && own.has(option)) {
        settings = settings.withGiven(option, value);
      } else if (given.has(option)
          && !FREE.contains(option)
          && !Objects.deepEquals(given.get(option), own.get(option))) {
        throw new InvalidInputException(
            "%s differs from that of the model that {update} names. Leave it out, or train a new"
                + " model.",
            option);
      }
    }
    for (Option<?> structured : List.of(GROUP_LASSO, FUSED, NUCLEAR)) {
      if (settings.has(structured)) {
        throw new InvalidInputException(
            "{update} cannot go with the model's %s: with a prior, that penalty has no exact"
                + " proximal operator here. Fit all rows again, from {warm-start}.",
            structured);
      }
    }
    return settings;
  }

  Precedent precedent(double share) {
    return new Precedent(
        card.encoding(),
        card.labels(),
        learnt.censuses(),
        learnt.posterior().curvatures().features(),
        share);
  }

  /** With its features counted as an encoding does. */
  Posterior prior(Encoding encoding, double share) {
    return learnt
        .posterior()
        .moved(encoding.width(), encoding.placesOf(card.encoding()))
        .times(share);
  }
}
