package io.proxfit.cli;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.ClassBalance;
import io.proxfit.data.files.FeatureList;
import io.proxfit.data.schema.Roles;
import io.proxfit.inference.StandardErrors;
import io.proxfit.inference.WeightKind;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.CoupledTerm;
import io.proxfit.problem.FeatureNumbers;
import io.proxfit.problem.LossKind;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.storage.Storage;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what to minimise, and on which columns. */
final class ProblemOptions {
  @Option(
      names = "--loss",
      paramLabel = "NAME",
      description =
          "logistic (default), squared, multinomial, poisson, hinge, squared-hinge, huber, gamma,"
              + " tweedie, negative-binomial, probit or cloglog.")
  private String loss = "logistic";

  @Option(
      names = "--huber-delta",
      paramLabel = "D",
      description = "The residual at which the Huber loss turns linear. Default: 1.")
  private @Nullable Double huberDelta;

  @Option(
      names = "--power",
      paramLabel = "P",
      description = "The tweedie loss's power, between 1 and 2. Default: 1.5.")
  private @Nullable Double power;

  @Option(
      names = "--dispersion",
      paramLabel = "A",
      description =
          "The negative-binomial loss's dispersion. Default: its maximum-likelihood estimate.")
  private @Nullable Double dispersion;

  @Option(names = "--l2", paramLabel = "X", description = "The strength of the L2 (ridge) penalty.")
  private double l2;

  @Option(names = "--l1", paramLabel = "X", description = "The strength of the L1 (lasso) penalty.")
  private double l1;

  @Option(
      names = "--group-lasso",
      paramLabel = "X",
      description = "The strength of the group lasso; needs --groups.")
  private @Nullable Double groupLasso;

  @Option(
      names = "--groups",
      paramLabel = "FILE|columns",
      description = "A group id for each feature, a line each; or a group for each column.")
  private @Nullable String groups;

  @Option(
      names = "--fused",
      paramLabel = "X",
      description = "The strength of the fused lasso on neighbouring features.")
  private @Nullable Double fused;

  @Option(
      names = "--nuclear",
      paramLabel = "X",
      description = "The strength of the nuclear norm, for several outputs.")
  private @Nullable Double nuclear;

  @Option(
      names = "--penalty-factors",
      paramLabel = "FILE|NAME=X",
      description =
          "A multiplier of L1 and L2 for each feature, or by name, as in age=0,job=2; 0 leaves it"
              + " unpenalised.")
  private @Nullable String factors;

  @Option(
      names = "--lower",
      paramLabel = "X|FILE|NAME=X",
      description = "A lower bound on all coefficients, one for each feature, or by name.")
  private @Nullable String lower;

  @Option(
      names = "--upper",
      paramLabel = "X|FILE|NAME=X",
      description = "Likewise, an upper bound.")
  private @Nullable String upper;

  @Option(
      names = "--no-standardize",
      description = "Penalise the coefficients as they are, not per standard deviation.")
  private boolean noStandardize;

  @Option(names = "--no-intercept", description = "Fit no intercept.")
  private boolean noIntercept;

  @Option(
      names = "--label",
      paramLabel = "NAME",
      description = "The label column; a glob such as 'y_*' names several targets. Default: label.")
  private @Nullable String label;

  @Option(
      names = "--positive",
      paramLabel = "VALUE",
      description =
          "The positive one of two labels. Default: the larger, or the later in sort order.")
  private @Nullable String positive;

  @Option(names = "--weight", paramLabel = "NAME", description = "The column of row weights.")
  private @Nullable String weight;

  @Option(
      names = "--offset",
      paramLabel = "NAME",
      description = "The column that is added to the margin.")
  private @Nullable String offset;

  @Option(
      names = "--exposure",
      paramLabel = "NAME",
      description = "The column that multiplies the mean, such as the years insured.")
  private @Nullable String exposure;

  @Option(
      names = "--class-weight",
      paramLabel = "balanced",
      description = "Give every class the same total weight.")
  private @Nullable String classWeight;

  @Option(
      names = "--interact",
      paramLabel = "A:B",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "Add the product of two columns.")
  private List<String> interactions = new ArrayList<>();

  @Option(
      names = "--features",
      paramLabel = "NAME",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "The columns to take as features. Default: all that have no other role.")
  private List<String> features = new ArrayList<>();

  @Option(
      names = "--ignore",
      paramLabel = "NAME",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "Columns to leave out.")
  private List<String> ignored = new ArrayList<>();

  @Option(
      names = "--categorical",
      paramLabel = "NAME",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "Columns to treat as categories, even if they hold numbers.")
  private List<String> categorical = new ArrayList<>();

  @Option(
      names = "--numeric",
      paramLabel = "NAME",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "Columns to treat as numbers, even if they have leading zeros.")
  private List<String> numeric = new ArrayList<>();

  @Option(
      names = "--hash-bits",
      paramLabel = "N",
      description = "Hash all categories into 2^N features.")
  private @Nullable Integer hashBits;

  /** {@code penalised} tells that the problem or its path has a penalty. */
  Roles roles(List<Roles.Key> keys, boolean penalised) {
    if (factors != null && !penalised) {
      throw new InvalidInputException(
          "--penalty-factors has no effect without a penalty. Give --l1 or --l2, or leave it out.");
    }
    return new Roles(
        label,
        weight,
        offset,
        exposure,
        features,
        ignored,
        categorical,
        numeric,
        hashBits,
        positive,
        interactions,
        ClassBalance.isAsked(classWeight),
        keys,
        penalised);
  }

  /** Those that a user's words ask for, on these rows' weights. */
  @Nullable StandardErrors errors(@Nullable String kind, @Nullable String weightKind) {
    StandardErrors errors =
        StandardErrors.parse(kind, weightKind, weight != null, ClassBalance.isAsked(classWeight));
    if (errors != null
        && errors.weights() == WeightKind.FREQUENCY
        && exposure != null
        && Roles.fitsRates(loss())) {
      throw StandardErrors.countsNoRows("--exposure under this loss");
    }
    return errors;
  }

  /** The problem, before the data has told its classes and features. */
  StatedProblem problem(Storage storage) {
    RowLoss rowLoss = loss();
    FeatureList groupIds = groups == null ? null : new FeatureList(storage, "--groups", groups);
    boolean byColumns = groupIds != null && groupIds.name().equals("columns") && !groupIds.exists();
    CoupledTerm term =
        CoupledTerm.choose(
            groupLasso,
            groupIds == null ? null : byColumns ? new int[1] : groupIds.groups(),
            fused,
            nuclear,
            null);
    FeatureNumbers scales =
        factors == null ? null : new FeatureList(storage, "--penalty-factors", factors).numbers();
    FeatureNumbers floors =
        lower == null ? null : new FeatureList(storage, "--lower", lower).numberOrNumbers();
    FeatureNumbers ceilings =
        upper == null ? null : new FeatureList(storage, "--upper", upper).numberOrNumbers();
    Penalties penalties =
        new Penalties(
            l2,
            l1,
            term == null ? null : term.penalty(),
            term == null ? 0 : term.strength(),
            scales == null ? null : scales.before(1),
            floors == null ? null : floors.before(Double.NEGATIVE_INFINITY),
            ceilings == null ? null : ceilings.before(Double.POSITIVE_INFINITY));
    return new StatedProblem(
        new Problem(rowLoss, penalties, !noIntercept, !noStandardize, null),
        byColumns,
        scales,
        floors,
        ceilings);
  }

  private RowLoss loss() {
    LossKind kind = LossKind.named(loss);
    requireOwner("--huber-delta", huberDelta, LossKind.HUBER, kind);
    requireOwner("--power", power, LossKind.TWEEDIE, kind);
    requireOwner("--dispersion", dispersion, LossKind.NEGATIVE_BINOMIAL, kind);
    if (exposure != null && !kind.hasRate()) {
      throw new InvalidInputException(
          "--exposure multiplies a rate, and the %s loss has none. Use --loss poisson,"
              + " negative-binomial, gamma, tweedie or cloglog; or give --weight or --offset.",
          kind.label());
    }
    return kind.create(huberDelta != null ? huberDelta : power != null ? power : dispersion);
  }

  private static void requireOwner(
      String option, @Nullable Double value, LossKind owner, LossKind kind) {
    if (value != null && kind != owner) {
      throw new InvalidInputException(
          "%1$s belongs to the %2$s loss. Add --loss %2$s, or leave it out.",
          option, owner.label());
    }
  }
}
