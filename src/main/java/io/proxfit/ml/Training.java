package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.cluster.AddedJar;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.objective.Design;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Require;
import io.proxfit.problem.Round;
import io.proxfit.problem.Settings;
import io.proxfit.training.Covariance;
import io.proxfit.training.ExtremeCells;
import io.proxfit.training.PenaltyPath;
import io.proxfit.training.Trainer;
import io.proxfit.training.VectorRows;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Option;

/** One call of an estimator: DataFrame to blocks, blocks to a fit, and the fit to MLlib's model. */
abstract class Training<M extends Model<M>> {
  private static final Logger LOG = LoggerFactory.getLogger("io.proxfit.ml");

  final Parameters parameters;
  final Dataset<?> data;

  /** Those that hold for every model of this call. */
  private final Set<String> warnings = new LinkedHashSet<>();

  Training(ProxParams<?> estimator, Dataset<?> data) {
    this.parameters = new Parameters(estimator);
    this.data = data;
  }

  /** What to minimise, with MLlib's meaning of its parameters. */
  abstract Problem problem(Summary summary);

  /** MLlib's model with these coefficients, before it gets its parameters. */
  abstract M bare(LinearModel model, Summary summary);

  /** Gives a model MLlib's training summary. */
  abstract void summarise(M model, double[] history, double[] inverseHessian);

  /** Whether the summary has standard errors. */
  boolean hasStandardErrors() {
    return false;
  }

  M fit() {
    Settings settings = parameters.settings();
    return onRows(List.of(labelCol()), set -> fit(set, settings));
  }

  M fit(TrainingSet set, Settings settings) {
    Problem problem = problem(set.summary());
    try (Design design = Trainer.design(set, problem, settings, null)) {
      return finish(set, design, fit(design, settings));
    }
  }

  Fit fit(Design design, Settings settings) {
    return Trainer.fit(
        design, design.problem().penalties(), settings, parameters.warmStart(), round -> {});
  }

  ProxPath<M> fitPath(int count, int folds) {
    Settings settings = parameters.settings();
    return onRows(
        List.of(labelCol()),
        set -> {
          PenaltyPath path =
              PenaltyPath.fit(set, problem(set.summary()), settings, count, folds, LOG::info);
          return new ProxPath<>(
              path,
              path.points().stream().map(point -> finish(set, null, point.fit())).toList(),
              data.sparkSession());
        });
  }

  /** The model of a fit. It has standard errors only if the fit's design is given. */
  M finish(TrainingSet set, @Nullable Design design, Fit fit) {
    set.jobs().finish("extreme cells");
    double[] inverse =
        design != null && hasStandardErrors() ? Covariance.diagonal(design, fit.model()) : null;
    return report(adopt(bare(fit.model(), set.summary())), fit, inverse);
  }

  /** Gives a model MLlib's summary and Proxfit's. */
  M report(M model, Fit fit, double @Nullable [] inverseHessian) {
    try {
      // MLlib's summaries take a single 0 to mean that there are no standard errors.
      summarise(
          model,
          fit.history().stream().mapToDouble(Round::objective).toArray(),
          inverseHessian != null ? inverseHessian : new double[1]);
    } catch (LinkageError changed) {
      warn(
          ("The model has no training summary, because Spark %s makes it in a way that this Proxfit"
                  + " does not know (%s). The model itself is right. Use its evaluate method or an"
                  + " evaluator, or upgrade Proxfit.")
              .formatted(data.sparkSession().version(), changed.getMessage()));
    }
    List<String> all = new ArrayList<>(warnings);
    if (!fit.converged()) {
      all.add(0, log(Wording.of(parameters.estimator(), fit.warning(this::featureName))));
    }
    ProxSummary.attach(model, fit, all);
    return model;
  }

  private void warn(String warning) {
    if (warnings.add(warning)) {
      log(warning);
    }
  }

  private String log(String warning) {
    LOG.warn("{}: {}", parameters.estimator().uid(), warning);
    return warning;
  }

  /** The name that VectorAssembler or the like has recorded, or else such as "features[3]". */
  private String featureName(int feature) {
    Option<Attribute[]> attributes =
        AttributeGroup.fromStructField(data.select(featuresCol()).schema().fields()[0])
            .attributes();
    return attributes.isDefined()
            && feature < attributes.get().length
            && attributes.get()[feature].name().isDefined()
        ? attributes.get()[feature].name().get()
        : featuresCol() + "[" + feature + "]";
  }

  @SuppressWarnings("unchecked") // Each training belongs to the estimator of its model.
  M adopt(M model) {
    return parameters
        .estimator()
        .copyValues(model.setParent((Estimator<M>) parameters.estimator()), ParamMap.empty());
  }

  /** Caches the rows for the time of some work. */
  <T> T onRows(List<String> labels, Function<TrainingSet, T> work) {
    ProxParams<?> estimator = parameters.estimator();
    Integer partitions = parameters.given(estimator.partitions(), Integer.class);
    Require.positive("partitions", partitions);
    VectorRows.Roles roles =
        new VectorRows.Roles(
            featuresCol(), labels, parameters.column("weightCol"), parameters.column("offsetCol"));
    Supplier<T> cached =
        () -> {
          try (TrainingSet set = VectorRows.load(data, roles, partitions)) {
            ExtremeCells.look(set, this::featureName, this::warn);
            return work.apply(set);
          } catch (Exception e) {
            throw Jobs.explain(e);
          }
        };
    return Wording.during(estimator, () -> AddedJar.within(data.sparkSession(), cached));
  }

  String labelCol() {
    return parameters.shared("labelCol", String.class);
  }

  String featuresCol() {
    return parameters.shared("featuresCol", String.class);
  }

  /** MLlib's summaries ignore a weight column that the data lacks. */
  String weightCol() {
    return Objects.requireNonNullElse(parameters.column("weightCol"), "weightCol");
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
