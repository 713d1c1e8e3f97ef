package io.proxfit.training;

import static io.proxfit.option.DataOptions.POSITIVE;
import static io.proxfit.option.ModelOptions.CUSTOM_PENALTY;
import static io.proxfit.option.ModelOptions.GROUPS;
import static io.proxfit.option.ModelOptions.L1;
import static io.proxfit.option.ModelOptions.L2;
import static io.proxfit.option.ModelOptions.LOSS;
import static io.proxfit.option.ModelOptions.LOWER;
import static io.proxfit.option.ModelOptions.NO_INTERCEPT;
import static io.proxfit.option.ModelOptions.NO_STANDARDIZE;
import static io.proxfit.option.ModelOptions.PENALTY_FACTORS;
import static io.proxfit.option.ModelOptions.UPPER;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.engine.BlockSet;
import io.proxfit.loss.BuiltInLoss;
import io.proxfit.objective.Design;
import io.proxfit.option.Labelled;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.option.Topic;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.penalty.Penalty;
import io.proxfit.problem.Penalties;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a checkpoint is of: the data, and the settings that a resumed run has to repeat. */
final class CheckpointSubject {
  static final String DATA = "the data";

  /** The stored format has options as their flags. */
  private static final String DASHES = "--";

  private CheckpointSubject() {}

  static String describe(BlockSet data, int width, long digest) {
    return String.format(
        Locale.ROOT,
        "%d rows of %d features with the checksum %016x",
        data.summary().rows(),
        width,
        digest);
  }

  /** The problem as it was posed, and the options that are declared to be part of it. */
  static Map<String, String> of(Design design, Penalties penalties, Settings settings) {
    Map<String, @Nullable Object> terms = new LinkedHashMap<>();
    terms.put(
        DATA, describe(design.data(), design.data().summary().width(), design.data().digest()));
    terms.put(LOSS.key(), design.loss().name());
    BuiltInLoss.Parameter parameter = design.loss().parameter();
    if (parameter != null && !parameter.isEstimated()) {
      terms.put(parameter.option(), parameter.value());
    }
    terms.put(POSITIVE.key(), design.classes().length == 2 ? design.classes()[1] : null);
    terms.put(NO_INTERCEPT.key(), !design.intercept());
    terms.put(NO_STANDARDIZE.key(), !design.problem().standardize());
    terms.put(L2.key(), (float) penalties.l2());
    terms.put(L1.key(), (float) penalties.l1());
    Penalty coupled = penalties.coupled();
    if (coupled != null) {
      terms.put(Penalties.option(coupled).worded(key -> key), (float) penalties.strength());
      terms.put(
          GROUPS.key(),
          coupled instanceof GroupLasso groups
              ? "a list with the checksum " + Arrays.hashCode(groups.parts(groups.features()))
              : null);
    }
    terms.put(PENALTY_FACTORS.key(), brief(penalties.factors()));
    terms.put(LOWER.key(), brief(penalties.lower()));
    terms.put(UPPER.key(), brief(penalties.upper()));
    Topic.allOptions()
        .filter(Option::identifiesCheckpoint)
        .forEach(option -> terms.put(option.key(), settings.get(option)));
    Map<String, String> subject = new LinkedHashMap<>();
    terms.forEach(
        (key, value) -> {
          if (value != null && !value.equals(false)) {
            subject.put(
                key.equals(DATA) || key.startsWith(CUSTOM_PENALTY.key()) ? key : DASHES + key,
                value.equals(true)
                    ? "given"
                    : value instanceof Labelled choice ? choice.label() : value.toString());
          }
        });
    return subject;
  }

  private static @Nullable String brief(double @Nullable [] values) {
    return values == null
        ? null
        : values.length == 1
            ? Double.toString(values[0])
            : "a list with the checksum " + Arrays.hashCode(values);
  }

  /** Refuses a checkpoint of another subject. */
  static Checkpoint require(Map<String, String> subject, Checkpoint saved, String folder) {
    // The data comes last, since a penalty can change which features it has.
    for (String key :
        Stream.concat(subject.keySet().stream(), saved.subject().keySet().stream())
            .sorted(Comparator.comparing(DATA::equals))
            .toList()) {
      String then = saved.subject().getOrDefault(key, "not given");
      String now = subject.getOrDefault(key, "not given");
      if (!then.equalsIgnoreCase(now)) {
        throw new InvalidInputException(
            "The checkpoint in %s is of another fit: %s was %s, and is now %s. Repeat the first"
                + " run's data and settings, or use another {checkpoint} folder.",
            folder,
            key.startsWith(DASHES) ? Message.option(key.substring(DASHES.length())) : key,
            then,
            now);
      }
    }
    return saved;
  }
}
