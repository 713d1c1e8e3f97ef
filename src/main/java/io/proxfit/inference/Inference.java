package io.proxfit.inference;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Summary;
import io.proxfit.cluster.JobName;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.Family;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Hessian;
import io.proxfit.problem.Budget;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Settings;
import io.proxfit.problem.SolverKind;
import io.proxfit.problem.Tuning;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.distribution.TDistribution;

/**
 * A fit's table of coefficients and its figures, as R's {@code summary} of a {@code glm} has them.
 * A figure that does not exist is NaN.
 *
 * @param model the fitted one, with its aliased coefficients moved to 0
 * @param table any intercept, and then the features that are neither aliased nor a baseline
 * @param freedom the rows less the rank
 * @param dispersion φ, or the negative binomial's α
 */
public record Inference(
    StandardErrors kind,
    LinearModel model,
    List<Estimate> table,
    double deviance,
    double nullDeviance,
    long freedom,
    double dispersion,
    double aic,
    List<String> aliased,
    List<String> warnings) {
  /** With fewer clusters, the sandwich is known to be too small. */
  private static final int FEW_CLUSTERS = 30;

  private static final int NAMED = 8;

  /** No slope outweighs this. */
  private static final double ZEROING_L1 = 1e100;

  /**
   * For a problem that {@link StandardErrors#requirePossible} passed. Baselines have no rows on
   * purpose.
   */
  public static Inference of(
      TrainingSet data,
      Problem problem,
      LinearModel fitted,
      StandardErrors kind,
      IntFunction<String> names,
      IntPredicate isBaseline) {
    Family family = requireNonNull(problem.loss().family());
    double nullDeviance = nullDeviance(data, problem, family);
    try (Information information = new Information(data, problem, fitted)) {
      Design design = information.design;
      Aliases ofColumns = information.ofColumns();
      int rank = information.variables() - ofColumns.directions().size();
      long freedom = design.rows() - rank;
      Goodness goodness = Goodness.of(design, family, information.at.model());
      List<String> warnings = new ArrayList<>();
      List<String> aliased = aliased(design, ofColumns, isBaseline).mapToObj(names).toList();
      if (!aliased.isEmpty()) {
        warnings.add(
            aliasWarning(
                aliased, ofColumns.directions().size() > information.aliases.directions().size()));
      }
      LinearModel model =
          information.aliases.directions().isEmpty()
              ? fitted
              : design
                  .coordinates()
                  .toInput(
                      information.aliases.leaveOut(information.at.model()), problem.penalties());
      Spread spread = spread(information, family, kind, goodness, freedom, warnings);
      List<Estimate> table = table(information, model, spread, Goodness.hasScale(family));
      if (table.stream().anyMatch(line -> Double.isNaN(line.standardError()))) {
        warnings.add(
            freedom > 0
                ? "Some coefficients have no standard error, because the rows do not determine"
                    + " them. Look for separation and nearly collinear features, or add --l2."
                : "There are no standard errors, because there are no more rows than coefficients."
                    + " Use fewer features.");
      }
      double dispersion =
          family instanceof NegativeBinomialLoss counts
              ? counts.dispersion()
              : Goodness.hasScale(family) ? goodness.scale(freedom) : Double.NaN;
      return new Inference(
          kind,
          model,
          table,
          goodness.deviance(),
          nullDeviance,
          freedom,
          dispersion,
          Akaike.of(design, family, goodness.deviance(), rank),
          aliased,
          warnings);
    }
  }

  /** That of the best intercept alone, or of no coefficient at all, with the offsets. */
  private static double nullDeviance(TrainingSet data, Problem problem, Family family) {
    Problem constant = problem.with(Penalties.elasticNet(0, ZEROING_L1));
    try (Design design = new Design(data, constant, null);
        JobName name = design.nameJobs("null model")) {
      double[] model = new double[design.features() + 1];
      if (problem.intercept()) {
        Settings precise =
            Settings.of(SolverKind.EMSO_NEWTON, new Budget(1e-10, 100, null, null), Tuning.DEFAULT);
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
            .filter(j -> Arrays.binarySearch(kept, j) < 0 && !isBaseline.test(j))
            .limit(Hessian.MAX_ORDER);
    return IntStream.concat(aliases.directions().keySet().stream().mapToInt(v -> kept[v]), constant)
        .sorted();
  }

  private static String aliasWarning(List<String> aliased, boolean heldByL2) {
    return String.format(
        Locale.ROOT,
        "%s constant or a combination of earlier features: %s%s. %s",
        aliased.size() == 1
            ? "One feature is aliased, being"
            : aliased.size() + " features are aliased, each being",
        aliased.stream()
            .limit(NAMED)
            .map(name -> '"' + name + '"')
            .collect(Collectors.joining(", ")),
        aliased.size() > NAMED ? ", …" : "",
        heldByL2
            ? "Only the L2 penalty tells such coefficients apart, and their standard errors reflect"
                + " it."
            : "Such a coefficient is 0, and has no standard error.");
  }

  /** The variances of the variables, and the degrees of freedom of their t statistics. */
  private record Spread(double[] variances, long freedom) {}

  private static Spread spread(
      Information information,
      Family family,
      StandardErrors kind,
      Goodness goodness,
      long freedom,
      List<String> warnings) {
    Summary summary = information.design.data().summary();
    if (kind.kind() == StandardErrors.Kind.MODEL) {
      double scale = Goodness.hasScale(family) ? goodness.scale(freedom) : 1;
      return new Spread(
          Dense.times(scale / summary.weight(), information.variances(information.inverse::form)),
          freedom);
    }
    boolean clustered = kind.kind() == StandardErrors.Kind.CLUSTER;
    Sandwich sandwich =
        clustered ? Sandwich.ofClusters(information, family) : Sandwich.ofRows(information, family);
    long units = sandwich.units();
    if (clustered && units < 2) {
      throw new InvalidInputException(
          "--standard-errors needs several clusters, but column \"%s\" has one value. Choose"
              + " another column, or robust.",
          kind.cluster());
    }
    if (clustered && units < FEW_CLUSTERS) {
      warnings.add(
          "Column \"%s\" makes only %s clusters. With so few, clustered standard errors tend to be too small."
              .formatted(kind.cluster(), units));
    }
    // With a cluster for each row this is n/(n − p), which is known as HC1.
    double correction =
        freedom > 0 ? units / (units - 1.0) * (summary.rows() - 1.0) / freedom : Double.NaN;
    return new Spread(
        Dense.times(correction, information.variances(sandwich::variance)),
        clustered ? units - 1 : freedom);
  }

  private static List<Estimate> table(
      Information information, LinearModel model, Spread spread, boolean student) {
    RealDistribution distribution =
        student && spread.freedom > 0
            ? new TDistribution(null, (double) spread.freedom, 1e-12)
            : new NormalDistribution(null, 0, 1);
    double critical = distribution.inverseCumulativeProbability(0.975);
    int p = information.design.features();
    List<Estimate> table = new ArrayList<>();
    if (information.design.intercept()) {
      table.add(
          Estimate.of(
              Estimate.INTERCEPT,
              model.intercepts()[0],
              Math.sqrt(spread.variances[p]),
              distribution,
              critical));
    }
    for (int j = 0; j < p; j++) {
      int feature = information.design.coordinates().inputFeature(j);
      if (!information.aliases.directions().containsKey(j)) {
        table.add(
            Estimate.of(
                feature,
                model.coefficient(0, feature),
                Math.sqrt(spread.variances[j]),
                distribution,
                critical));
      }
    }
    return table;
  }
}
