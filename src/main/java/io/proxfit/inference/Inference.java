package io.proxfit.inference;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Summary;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.JobLabel;
import io.proxfit.loss.Family;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Hessian;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.option.WeightKind;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.StopReason;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.RealDistribution;
import org.jspecify.annotations.Nullable;

/**
 * A fit's table of coefficients and its figures, as R's {@code summary} of a {@code glm} has them.
 * A figure that does not exist is NaN.
 *
 * @param table any intercept, and then the features that are neither aliased nor a baseline. The
 *     part of those is moved to the others, which changes no training row's margin
 * @param freedom the observations less the rank
 * @param testFreedom that of the tests' t distribution
 * @param hasBaselines whether the table leaves out some
 * @param dispersion φ, or the negative binomial's α
 * @param joint null unless it was asked for
 */
public record Inference(
    StandardErrors kind,
    List<Estimate> table,
    boolean hasBaselines,
    double deviance,
    double nullDeviance,
    long freedom,
    long testFreedom,
    double dispersion,
    double aic,
    List<String> aliased,
    List<Message> warnings,
    @Nullable JointErrors joint) {
  /** With fewer clusters, the sandwich is known to be too small. */
  private static final int FEW_CLUSTERS = 30;

  /** Under separation, a mean loss below this means that every row is at the end of its tail. */
  private static final double NO_LOSS = 1e-5;

  /** No slope outweighs this. */
  private static final double ZEROING_L1 = 1e100;

  /** For a problem that {@link StandardErrors#requirePossible} passed. */
  public static Inference of(
      BlockSet data,
      Problem problem,
      Fit fit,
      StandardErrors kind,
      Naming naming,
      boolean jointly) {
    Family family = requireNonNull(problem.loss().family());
    double nullDeviance = nullDeviance(data, problem, family);
    boolean separated = fit.stopReason() == StopReason.SEPARABLE;
    try (Information information =
        new Information(data, problem, fit.model(), separated, naming.baselines())) {
      Design design = information.design;
      Aliases ofColumns = information.ofColumns.get();
      int rank = information.variables() - ofColumns.directions().size();
      long freedom = kind.observations(data.summary()) - rank;
      Goodness goodness = Goodness.of(design, family, information.at.model());
      List<Message> warnings = new ArrayList<>(kind.warnings(data, family));
      List<String> aliased =
          aliased(design, ofColumns, naming.baselines()).mapToObj(naming.names()).toList();
      if (!aliased.isEmpty()) {
        warnings.add(
            aliasWarning(
                aliased, ofColumns.directions().size() > information.aliases.directions().size()));
      }
      Spread spread = spread(information, family, kind, goodness, freedom, warnings);
      if (separated && goodness.deviance() < 2 * NO_LOSS * data.summary().weight()) {
        Arrays.fill(spread.variances, Double.NaN);
      }
      IntPredicate untested =
          kind.kind() == StandardErrors.Kind.MODEL
              ? v -> false
              : untested(information, kind, naming, warnings);
      List<Estimate> table =
          new ArrayList<>(
              table(information, fit.model(), spread, Goodness.hasScale(family), untested));
      table.sort(Estimate.order(naming.ranks()));
      if (table.stream().anyMatch(line -> Double.isNaN(line.standardError()))) {
        warnings.add(
            Message.of(
                freedom > 0
                    ? "Some coefficients have no standard error, because the rows do not determine"
                        + " them. Look for separation and nearly collinear features, or add {l2}."
                    : "There are no standard errors, because there are no more rows than"
                        + " coefficients. Use fewer features."));
      }
      double dispersion =
          family instanceof NegativeBinomialLoss counts
              ? counts.dispersion()
              : Goodness.hasScale(family) ? goodness.scale(freedom) : Double.NaN;
      return new Inference(
          kind,
          table,
          information.aliases.directions().keySet().stream()
              .mapToInt(design.coordinates()::inputFeature)
              .anyMatch(naming.baselines()),
          goodness.deviance(),
          nullDeviance,
          freedom,
          spread.freedom,
          dispersion,
          Akaike.of(information, family, kind, goodness.deviance(), rank),
          aliased,
          warnings,
          jointly ? joint(information, spread, Goodness.hasScale(family), untested) : null);
    }
  }

  private static JointErrors joint(
      Information information, Spread spread, boolean student, IntPredicate untested) {
    int[] variables =
        IntStream.range(0, information.variables())
            .filter(v -> !information.aliases.directions().containsKey(v))
            .toArray();
    double[] triangle = spread.covariance.apply(variables);
    double[] known =
        Arrays.stream(variables)
            .mapToDouble(
                v -> untested.test(v) || Double.isNaN(spread.variances[v]) ? Double.NaN : 1)
            .toArray();
    for (int a = 0, e = 0; a < variables.length; a++) {
      for (int b = 0; b <= a; b++) {
        triangle[e++] *= known[a] * known[b];
      }
    }
    Design design = information.design;
    return new JointErrors(
        Arrays.stream(variables)
            .filter(v -> v < design.features())
            .map(design.coordinates()::inputFeature)
            .toArray(),
        design.intercept(),
        triangle,
        student ? Math.max(0, spread.freedom) : 0);
  }

  /** The variables of whose variance a sandwich misses a part. */
  private static IntPredicate untested(
      Information information, StandardErrors kind, Naming naming, List<Message> warnings) {
    boolean clustered = kind.kind() == StandardErrors.Kind.CLUSTER;
    SortedMap<Integer, double[]> lone = LoneFeatures.find(information.design, clustered);
    if (!lone.isEmpty()) {
      warnings.add(
          Message.of(
              "The effect of %s rests on one %s, whose residual the fit takes away. The standard"
                  + " errors that depend on it are too small, so they get no test or interval."
                  + " Merge rare categories, or use the kind model.",
              (lone.size() > 1 ? "each of " : "")
                  + Naming.some(
                      lone.keySet().stream()
                          .map(information.design.coordinates()::inputFeature)
                          .map(naming.names()::apply)
                          .toList()),
              clustered ? "cluster" : "row"));
    }
    return information.movedBy(lone.values());
  }

  /** That of the best intercept alone, or of no coefficient at all, with the offsets. */
  public static double nullDeviance(BlockSet data, Problem problem, Family family) {
    Problem constant = problem.with(Penalties.elasticNet(0, ZEROING_L1));
    try (Design design = new Design(data, constant, null);
        JobLabel name = design.nameJobs("null model")) {
      double[] model = new double[design.features() + 1];
      if (problem.intercept()) {
        Settings precise = Settings.of(SolverKind.EMSO_NEWTON, 1e-10, 100);
        model =
            design
                .coordinates()
                .fromInput(
                    Trainer.fit(design, constant.penalties(), precise, null, round -> {}).model());
      }
      return Goodness.of(design, family, model).deviance();
    }
  }

  /**
   * Those that others explain, and those that never vary. A wide file can have millions that never
   * occur.
   */
  private static IntStream aliased(Design design, Aliases aliases, IntPredicate isBaseline) {
    int[] kept = design.coordinates().inputFeatures();
    IntStream constant =
        IntStream.range(0, design.data().summary().width())
            .filter(j -> Arrays.binarySearch(kept, j) < 0)
            .limit(Hessian.MAX_ORDER);
    return IntStream.concat(aliases.directions().keySet().stream().mapToInt(v -> kept[v]), constant)
        .filter(isBaseline.negate())
        .sorted();
  }

  /** {@code heldByL2} tells that they have coefficients all the same. */
  public static Message aliasWarning(List<String> aliased, boolean heldByL2) {
    return Message.of(
        "%s constant or a combination of earlier features: %s. %s",
        aliased.size() == 1
            ? "One feature is aliased, being"
            : aliased.size() + " features are aliased, each being",
        Naming.some(aliased),
        heldByL2
            ? "Only the L2 penalty tells such coefficients apart, and their standard errors reflect"
                + " it."
            : "The table leaves such a feature out, and gives its part to the others.");
  }

  /** The variances of the variables, and the degrees of freedom of their t statistics. */
  private record Spread(double[] variances, Function<int[], double[]> covariance, long freedom) {}

  private static Spread spread(
      Information information,
      Family family,
      StandardErrors kind,
      Goodness goodness,
      long freedom,
      List<Message> warnings) {
    Summary summary = information.design.data().summary();
    if (kind.kind() == StandardErrors.Kind.MODEL) {
      double scale = Goodness.hasScale(family) ? goodness.scale(freedom) : 1;
      return new Spread(
          Dense.times(scale / summary.weight(), information.variances(information.inverse::form)),
          some ->
              Dense.times(
                  scale / summary.weight(),
                  information.covariance(some, information.inverse::whiten, same -> same)),
          freedom);
    }
    boolean clustered = kind.kind() == StandardErrors.Kind.CLUSTER;
    Sandwich sandwich =
        clustered
            ? Sandwich.ofClusters(information, family)
            : Sandwich.ofRows(information, family, kind.weights() == WeightKind.FREQUENCY);
    long observations = kind.observations(summary);
    long units = clustered ? sandwich.units() : observations;
    if (clustered && units < 2) {
      throw new InvalidInputException(
          "{standard-errors} needs several clusters, but column \"%s\" has one value. Choose"
              + " another column, or robust.",
          kind.cluster());
    }
    if (clustered && units < FEW_CLUSTERS) {
      warnings.add(
          Message.of(
              "Column \"%s\" makes only %s clusters. With so few, clustered standard errors tend to"
                  + " be too small.",
              kind.cluster(), units));
    }
    // With a cluster for each row this is n/(n − p), which is known as HC1.
    double correction =
        freedom > 0 ? units / (units - 1.0) * (observations - 1.0) / freedom : Double.NaN;
    return new Spread(
        Dense.times(correction, information.variances(sandwich::variance)),
        some ->
            Dense.times(
                correction,
                information.covariance(some, information.inverse::solve, sandwich::times)),
        clustered ? units - 1 : freedom);
  }

  private static List<Estimate> table(
      Information information,
      LinearModel fitted,
      Spread spread,
      boolean student,
      IntPredicate untested) {
    RealDistribution distribution = JointErrors.distribution(student ? (double) spread.freedom : 0);
    double critical = distribution.inverseCumulativeProbability(0.975);
    Design design = information.design;
    Aliases aliases = information.aliases;
    LinearModel shown =
        aliases.directions().isEmpty()
            ? fitted
            : design
                .coordinates()
                .toInput(aliases.leaveOut(information.at.model()), design.problem().penalties());
    return IntStream.range(0, information.variables())
        .filter(v -> !aliases.directions().containsKey(v))
        .mapToObj(
            v -> {
              int feature =
                  v < design.features() ? design.coordinates().inputFeature(v) : Estimate.INTERCEPT;
              double coefficient =
                  feature == Estimate.INTERCEPT
                      ? shown.intercepts()[0]
                      : shown.coefficient(0, feature);
              Estimate line =
                  Estimate.of(
                      feature, coefficient, Math.sqrt(spread.variances[v]), distribution, critical);
              return untested.test(v) ? line.untested() : line;
            })
        .toList();
  }
}
