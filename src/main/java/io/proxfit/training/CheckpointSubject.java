package io.proxfit.training;

import io.proxfit.InvalidInputException;
import io.proxfit.engine.BlockSet;
import io.proxfit.loss.BuiltInLoss;
import io.proxfit.objective.Design;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.penalty.Penalty;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Settings;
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

  private CheckpointSubject() {}

  static String describe(BlockSet data, int width, long digest) {
    return String.format(
        Locale.ROOT,
        "%d rows of %d features with the checksum %016x",
        data.summary().rows(),
        width,
        digest);
  }

  /** Budgets, the tolerance and the cluster may change between runs. These may not. */
  static Map<String, String> of(Design design, Penalties penalties, Settings settings) {
    Map<String, @Nullable Object> terms = new LinkedHashMap<>();
    terms.put(
        DATA, describe(design.data(), design.data().summary().width(), design.data().digest()));
    terms.put("--loss", design.loss().name());
    BuiltInLoss.Parameter parameter = design.loss().parameter();
    if (parameter != null && !parameter.isEstimated()) {
      terms.put(parameter.option(), parameter.value());
    }
    terms.put("--positive", design.classes().length == 2 ? design.classes()[1] : null);
    terms.put("--no-intercept", !design.intercept());
    terms.put("--no-standardize", !design.problem().standardize());
    terms.put("--l2", (float) penalties.l2());
    terms.put("--l1", (float) penalties.l1());
    Penalty coupled = penalties.coupled();
    if (coupled != null) {
      terms.put(Penalties.option(coupled), (float) penalties.strength());
      terms.put(
          "--groups",
          coupled instanceof GroupLasso groups
              ? "a list with the checksum " + Arrays.hashCode(groups.parts(groups.features()))
              : null);
    }
    terms.put("--penalty-factors", brief(penalties.factors()));
    terms.put("--lower", brief(penalties.lower()));
    terms.put("--upper", brief(penalties.upper()));
    terms.put("--solver", settings.solver().label());
    terms.put("--seed", settings.seed());
    terms.put("--batch-size", settings.tuning().batchSize());
    terms.put("--gamma", settings.tuning().gamma());
    terms.put("--step", settings.tuning().step());
    terms.put("--decay", settings.tuning().decay());
    terms.put("--local-passes", settings.tuning().localPasses());
    terms.put("--as-published", settings.tuning().asPublished());
    terms.put("--schedule", settings.asynchrony().schedule());
    terms.put("--average", settings.asynchrony().average());
    terms.put("--variance-reduction", settings.asynchrony().varianceReduction());
    Map<String, String> subject = new LinkedHashMap<>();
    terms.forEach(
        (key, value) -> {
          if (value != null && !value.equals(false)) {
            subject.put(key, value.equals(true) ? "given" : value.toString());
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
      if (!then.equals(now)) {
        throw new InvalidInputException(
            "The checkpoint in %s is of another fit: %s was %s, and is now %s. Repeat the first"
                + " run's data and settings, or use another --checkpoint folder.",
            folder, key, then, now);
      }
    }
    return saved;
  }
}
