package io.proxfit.ml;

import static io.proxfit.option.DataOptions.OFFSET;
import static io.proxfit.option.DataOptions.WEIGHT;
import static io.proxfit.option.ModelOptions.VALIDATION;
import static io.proxfit.option.SolverOptions.PARTITIONS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.block.Summary;
import io.proxfit.cluster.AddedJar;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.SessionSettings;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.inference.Estimate;
import io.proxfit.inference.Inference;
import io.proxfit.inference.Naming;
import io.proxfit.inference.RowKey;
import io.proxfit.inference.StandardErrors;
import io.proxfit.objective.Design;
import io.proxfit.option.EstimatorWords;
import io.proxfit.option.Settings;
import io.proxfit.option.WeightKind;
import io.proxfit.problem.DivergenceException;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.selection.Analysis;
import io.proxfit.selection.HeldOutRows;
import io.proxfit.selection.PathSearch;
import io.proxfit.selection.PenaltyPath;
import io.proxfit.training.ExtremeCells;
import io.proxfit.training.Fitted;
import io.proxfit.training.Trainer;
import io.proxfit.training.VectorRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Option;

/** One call of an estimator: DataFrame to blocks, blocks to a fit, and the fit to MLlib's model. */
abstract class Training<M extends Model<M>> {
  private static final Logger LOG = LoggerFactory.getLogger("io.proxfit.ml");

  final Parameters parameters;

  /** The rows that are trained on. */
  Dataset<?> data;

  /** Those that hold for every model of this call. */
  private final Set<String> warnings = new LinkedHashSet<>();

  private final @Nullable Grid grid = Grid.current();
  private Attribute @Nullable [] attributes;

  Training(ProxParams<?> estimator, Dataset<?> data) {
    this.parameters = new Parameters(estimator);
    this.data = data;
  }

  /** What to minimise, with MLlib's meaning of its parameters. */
  abstract Problem problem(Summary summary);

  /** MLlib's model with these coefficients, before it gets its parameters. */
  abstract M bare(LinearModel model, Summary summary);

  /** Gives a model MLlib's training summary. */
  abstract void summarise(M model, Analysis found, double[] history, double[] inverseHessian);

  /** The diagonal from which MLlib's summary takes its standard errors, if it has any. */
  double @Nullable [] inverseHessian(Design design, LinearModel model) {
    return null;
  }

  /** Proxfit's own terms, on top of those that MLlib's parameters stand for. */
  Penalties penalties(
      Summary summary, double l2, double l1, double @Nullable [] lower, double @Nullable [] upper) {
    return parameters.penalties(summary.width(), this::featureName, l2, l1, lower, upper);
  }

  /** The problem on these rows. Refuses one that cannot give what else is asked for. */
  Problem posed(TrainingSet set) {
    Problem problem = problem(set.summary());
    if (parameters.isBalanced() && !problem.loss().classifies()) {
      throw new InvalidInputException(
          "classWeight weighs classes, and the %s loss has none. Clear it, or set weightCol.",
          problem.loss().name());
    }
    if (parameters.standardErrors() != null) {
      StandardErrors.requirePossible(set, problem);
    }
    return problem;
  }

  M fit() {
    Settings settings = parameters.checked();
    return onRows(List.of(labelCol()), set -> fit(set, settings));
  }

  M fit(TrainingSet set, Settings settings) {
    Problem problem = posed(set);
    try (Design design = Trainer.design(set, problem, settings, null)) {
      Analysis found = analysed(set, Analysis.of(new Fitted(problem, fit(design, settings))));
      return finish(
          set,
          found,
          found.inference() != null ? null : inverseHessian(design, found.fit().model()));
    }
  }

  Fit fit(Design design, Settings settings) {
    return Trainer.fit(
        design,
        design.problem().penalties(),
        settings,
        warmStart(design.problem(), settings),
        round -> {});
  }

  /** The user's, or else a neighbour's in a grid. */
  @Nullable LinearModel warmStart(Problem problem, Settings settings) {
    LinearModel given = parameters.warmStart();
    return given != null || grid == null ? given : grid.neighbour(problem, settings);
  }

  ProxPath<M> fitPath(int count, int folds) {
    parameters.askForPath(count, folds);
    Settings settings = parameters.checked();
    Dataset<?> separate = settings.has(VALIDATION) ? splitOff(settings.value(VALIDATION)) : null;
    return onRows(
        List.of(labelCol()),
        set -> {
          Problem problem = posed(set);
          PathSearch.requireSuited(problem, settings);
          double[] classes = requireNonNullElse(problem.classes(), new double[0]);
          try (TrainingSet heldOut =
              separate == null
                  ? null
                  : VectorRows.load(separate, roles(List.of(labelCol()), List.of()), null)) {
            HeldOutRows validation =
                heldOut == null ? null : new HeldOutRows(heldOut, classes, null);
            return models(
                set,
                new PathSearch(
                        set,
                        settings,
                        validation,
                        Arrays.stream(classes)
                            .mapToObj(label -> Long.toString((long) label))
                            .toList(),
                        LOG::info)
                    .fit(problem));
          }
        });
  }

  /** Takes the rows that a column marks out of the data, and returns them. */
  private Dataset<?> splitOff(String indicator) {
    Column marked = data.col(indicator).cast(DataTypes.BooleanType).eqNullSafe(true);
    Dataset<?> separate = data.filter(marked);
    if (separate.isEmpty()) {
      throw new InvalidInputException(
          "validationIndicatorCol is \"%s\", which is true in no row. Mark the rows to choose on.",
          indicator);
    }
    data = data.filter(functions.not(marked));
    return separate;
  }

  /** Only the chosen model gets standard errors. */
  private ProxPath<M> models(TrainingSet set, PenaltyPath path) {
    List<M> models = new ArrayList<>();
    for (PenaltyPath.Point point : path.points()) {
      Analysis found =
          models.size() == path.chosen()
              ? analysed(set, Analysis.of(path))
              : Analysis.of(new Fitted(path.problem().with(point.penalties()), point.fit()));
      models.add(finish(set, found, null));
    }
    return new ProxPath<>(path, List.copyOf(models), data.sparkSession());
  }

  /** With the standard errors that were asked for. */
  Analysis analysed(TrainingSet set, Analysis found) {
    return found.withErrors(set, parameters.standardErrors(), Naming.of(this::featureName), false);
  }

  M finish(TrainingSet set, Analysis found, double @Nullable [] inverseHessian) {
    set.finish("extreme cells");
    if (grid != null && parameters.warmStart() == null) {
      grid.remember(found.problem(), parameters.settings(), found.fit());
    }
    return report(adopt(bare(found.fit().model(), set.summary())), found, inverseHessian);
  }

  /** Gives a model MLlib's summary and Proxfit's. */
  M report(M model, Analysis found, double @Nullable [] inverseHessian) {
    Fit fit = found.fit();
    try {
      double[] diagonal = found.inference() != null ? diagonal(found) : inverseHessian;
      // MLlib's summaries take a single 0 to mean that there are no standard errors.
      summarise(
          model,
          found,
          fit.history().stream().mapToDouble(Round::objective).toArray(),
          diagonal != null ? diagonal : new double[1]);
    } catch (LinkageError changed) {
      warn(
          ("The model has no training summary, because Spark %s makes it in a way that this Proxfit"
                  + " does not know (%s). The model itself is right. Use its evaluate method or an"
                  + " evaluator, or upgrade Proxfit.")
              .formatted(data.sparkSession().version(), changed.getMessage()));
    }
    List<String> all = new ArrayList<>(warnings);
    found.warnings().forEach(warning -> all.add(log(EstimatorWords.of(warning))));
    if (!fit.converged()) {
      all.add(0, log(EstimatorWords.of(fit.warning(this::featureName))));
    }
    ProxSummary.attach(model, found, all, this::featureName);
    return model;
  }

  /**
   * What makes MLlib's summary give the standard errors that were asked for, with any intercept's
   * last. Null if it would test them differently, or if some are missing.
   */
  private static double @Nullable [] diagonal(Analysis found) {
    Inference inference = requireNonNull(found.inference());
    boolean scaled = !Double.isNaN(inference.dispersion());
    List<Estimate> lines = new ArrayList<>(inference.table());
    Collections.rotate(lines, found.problem().intercept() ? -1 : 0);
    boolean whole =
        lines.size() == found.fit().model().width() + (found.problem().intercept() ? 1 : 0)
            && lines.stream().noneMatch(line -> Double.isNaN(line.pValue()));
    boolean sameTests =
        !scaled
            || (inference.testFreedom() == inference.freedom()
                && inference.kind().weights() != WeightKind.FREQUENCY);
    return whole && sameTests
        ? lines.stream()
            .mapToDouble(
                line -> Math.pow(line.standardError(), 2) / (scaled ? inference.dispersion() : 1))
            .toArray()
        : null;
  }

  /** The rows for MLlib's summary. It counts those of weight 0, and standard errors must not. */
  Dataset<?> summarised(Analysis found) {
    String weight = parameters.settings().get(WEIGHT);
    return weight == null || found.inference() == null
        ? data
        : data.filter(data.col(weight).notEqual(0));
  }

  void warn(String warning) {
    if (warnings.add(warning)) {
      log(warning);
    }
  }

  private String log(String warning) {
    return log(parameters.estimator(), warning);
  }

  static String log(Params estimator, String warning) {
    LOG.warn("{}: {}", estimator.uid(), warning);
    return warning;
  }

  /** The name that VectorAssembler or the like has recorded, or else such as "features[3]". */
  private String featureName(int feature) {
    if (attributes == null) {
      Option<Attribute[]> recorded =
          AttributeGroup.fromStructField(data.select(featuresCol()).schema().fields()[0])
              .attributes();
      attributes = recorded.isDefined() ? recorded.get() : new Attribute[0];
    }
    return feature < attributes.length && attributes[feature].name().isDefined()
        ? attributes[feature].name().get()
        : featuresCol() + "[" + feature + "]";
  }

  @SuppressWarnings("unchecked") // Each training belongs to the estimator of its model.
  M adopt(M model) {
    return parameters
        .estimator()
        .copyValues(model.setParent((Estimator<M>) parameters.estimator()), ParamMap.empty());
  }

  private VectorRows.Roles roles(List<String> labels, List<RowKey> keys) {
    Settings settings = parameters.settings();
    SortedMap<Integer, String> columns = new TreeMap<>();
    keys.forEach(key -> columns.put(key.role(), key.column()));
    return new VectorRows.Roles(
        featuresCol(),
        labels,
        settings.get(WEIGHT),
        settings.get(OFFSET),
        columns,
        parameters.isBalanced());
  }

  /** Caches the rows for the time of some work. */
  <T> T onRows(List<String> labels, Function<TrainingSet, T> work) {
    Settings settings = parameters.settings();
    Integer partitions = settings.get(PARTITIONS);
    VectorRows.Roles roles = roles(labels, RowKey.of(settings));
    Supplier<T> cached =
        () -> {
          Supplier<TrainingSet> load = () -> VectorRows.load(data, roles, partitions);
          try (SessionSettings session = new SessionSettings(data.sparkSession());
              TrainingSet own = grid == null ? load.get() : null) {
            // A fit with an intercept may centre the cached rows, each solver in its own way.
            TrainingSet set =
                grid == null
                    ? requireNonNull(own)
                    : grid.rows(
                        Arrays.asList(
                            roles,
                            partitions,
                            parameters.shared("fitIntercept", Boolean.class),
                            settings.solver()),
                        load);
            ExtremeCells.look(
                set, feature -> ExtremeCells.Origin.named(featureName(feature)), this::warn);
            return work.apply(set);
          } catch (DivergenceException e) {
            throw new DivergenceException(Message.of("%s", EstimatorWords.of(e.mention())));
          } catch (Exception e) {
            throw Jobs.explain(e);
          }
        };
    return EstimatorWords.during(() -> AddedJar.within(data.sparkSession(), cached));
  }

  String labelCol() {
    return parameters.shared("labelCol", String.class);
  }

  String featuresCol() {
    return parameters.shared("featuresCol", String.class);
  }

  /** MLlib's summaries ignore a weight column that the data lacks. */
  String weightCol() {
    return parameters.settings().get(WEIGHT, "weightCol");
  }

  /** A copy of the model in which no output column that a summary needs is switched off. */
  M withAllOutputs(M model) {
    M copy = model.copy(ParamMap.empty());
    for (String name : List.of("predictionCol", "probabilityCol", "rawPredictionCol")) {
      if (copy.hasParam(name) && copy.getOrDefault(copy.getParam(name)).equals("")) {
        copy.set(copy.getParam(name), Parameters.newUid(name));
      }
    }
    return copy;
  }

  /**
   * Refuses labels other than the whole numbers below {@code limit}. Returns the largest plus 1.
   */
  int classCount(Summary summary, int limit) {
    for (double label : summary.labelValues()) {
      if (label != Math.rint(label) || label < 0 || label >= limit) {
        throw new InvalidInputException(
            "Column \"%s\" holds the label %s, but classes here are the whole numbers from 0 to %d."
                + " Recode the labels, for instance with StringIndexer.",
            labelCol(), label, limit - 1);
      }
    }
    return (int) summary.labelValues()[summary.classes().count() - 1] + 1;
  }
}
