package io.proxfit.ml;

import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.ModelOptions.LOSS;
import static io.proxfit.option.ModelOptions.VALIDATION;
import static io.proxfit.option.SolverOptions.UPDATE;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.cluster.AddedJar;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.SessionSettings;
import io.proxfit.data.files.Source;
import io.proxfit.data.files.SqlText;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.internals.MllibInternals;
import io.proxfit.loss.Link;
import io.proxfit.option.EstimatorWords;
import io.proxfit.option.LossKind;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.option.Topic;
import io.proxfit.problem.DivergenceException;
import io.proxfit.report.FitFindings;
import io.proxfit.storage.Storage;
import io.proxfit.workflow.Trained;
import io.proxfit.workflow.TrainingRun;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fits a formula to a DataFrame of raw columns, as the command's train fits a file. The result is a
 * stock pipeline that takes those columns. {@link ProxSummary} and {@link ProxExport} take it, and
 * so does the command once it is saved.
 */
public final class ProxFormula extends ProxFormulaBase {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger("io.proxfit.ml");

  public ProxFormula() {
    this(Parameters.newUid("proxFormula"));
  }

  public ProxFormula(String uid) {
    super(uid);
  }

  /** Loads an estimator that {@code save} wrote. */
  public static ProxFormula load(String path) {
    return MllibInternals.loadParams(path, ProxFormula.class, ProxFormula::new);
  }

  /** How Spark loads a saved pipeline's stage. */
  public static MLReader<ProxFormula> read() {
    return new MLReader<>() {
      @Override
      public ProxFormula load(String path) {
        return ProxFormula.load(path);
      }
    };
  }

  /** Sets {@link #update} to a model of this estimator or of the command. */
  public ProxFormula setUpdate(PipelineModel model) {
    return setUpdate(ProxSummary.card(model).name());
  }

  /** Sets {@link #warmStart} likewise. */
  public ProxFormula setWarmStart(PipelineModel model) {
    return setWarmStart(ProxSummary.card(model).name());
  }

  private Settings settings() {
    Settings settings = Settings.DEFAULT;
    for (Option<?> option :
        Topic.allOptions().filter(each -> each.formulaName() != null).toList()) {
      String[] name = requireNonNull(option.formulaName()).split("=", 2);
      Object value = isSet(getParam(name[0])) ? getOrDefault(getParam(name[0])) : null;
      if (!ObjectUtils.isEmpty(value)) {
        settings =
            settings.withGiven(option, name.length > 1 ? Boolean.FALSE.equals(value) : value);
      }
    }
    if (!settings.has(FORMULA) && !settings.has(UPDATE)) {
      throw new InvalidInputException(
          "{formula} is not set. Give one such as \"y ~ a + b\", or \"label ~ .\" for all"
              + " columns.");
    }
    return settings;
  }

  @Override
  public PipelineModel fit(Dataset<?> data) {
    SparkSession spark = data.sparkSession();
    return EstimatorWords.during(
        EstimatorWords::ofFormula,
        () ->
            AddedJar.within(
                spark,
                () -> {
                  try (SessionSettings session = new SessionSettings(spark)) {
                    return fit(data.toDF(), settings());
                  } catch (DivergenceException e) {
                    throw new DivergenceException(
                        Message.of("%s", EstimatorWords.ofFormula(e.mention())));
                  } catch (Exception e) {
                    throw Jobs.explain(e);
                  }
                }));
  }

  private PipelineModel fit(Dataset<Row> data, Settings settings) {
    SparkSession spark = data.sparkSession();
    TrainingRun run =
        new TrainingRun(settings, new Storage(spark.sparkContext().hadoopConfiguration(), ""));
    Dataset<Row> rows = data;
    Source validation = null;
    if (settings.has(VALIDATION)) {
      String name =
          data.columns()[
              new ColumnNames(List.of(data.columns()), "The DataFrame")
                  .require(settings.value(VALIDATION), Message.of("{validation} names"))];
      Column marked =
          data.col(SqlText.identifier(name)).cast(DataTypes.BooleanType).eqNullSafe(true);
      validation =
          Source.of(
              "The part of the DataFrame that is marked for validation",
              data.filter(marked).drop(name));
      rows = data.filter(functions.not(marked)).drop(name);
    }
    Voice voice = new Voice(new LinkedHashSet<>());
    Trained trained =
        run.on(
            spark,
            Source.of("The DataFrame", rows),
            validation,
            new TrainingRun.Wishes(Map.of(), true, false, EstimatorWords::ofFormula),
            voice);
    FitFindings findings = requireNonNull(trained.findings());
    List<String> warnings =
        Stream.concat(findings.warnings().stream(), voice.warnings.stream()).toList();
    warnings.forEach(warning -> Training.log(this, warning));
    String text =
        new FitFindings(
                findings.stopReason(),
                warnings,
                findings.dispersion(),
                findings.errors(),
                findings.tables(),
                findings.page())
            .text();
    return requireNonNull(trained.stored()).pipeline(uid(), text).setParent(this);
  }

  /** Guesses and progress go to the log, and warnings to the summary too. */
  private record Voice(Set<String> warnings) implements MessageSink {
    @Override
    public void line(String text) {
      LOG.info(text);
    }

    @Override
    public void tell(Message message) {
      line(EstimatorWords.ofFormula(message));
    }

    @Override
    public void warning(Message message) {
      warnings.add(EstimatorWords.ofFormula(message));
    }
  }

  /**
   * The type of a class is that of the label, which only the rows can tell. So this has numbers for
   * it.
   */
  @Override
  public StructType transformSchema(StructType schema) {
    LossKind kind = EstimatorWords.during(EstimatorWords::ofFormula, this::settings).value(LOSS);
    StructType predicted = schema.add("prediction", DataTypes.DoubleType);
    Link link = kind.create().link();
    StructType raw =
        link == Link.LOGIT || link == Link.SIGN
            ? predicted.add("rawPrediction", SQLDataTypes.VectorType())
            : predicted;
    return link == Link.SIGN || !kind.create().classifies()
        ? raw
        : raw.add(
            "probability", link == Link.LOGIT ? SQLDataTypes.VectorType() : DataTypes.DoubleType);
  }

  @Override
  public ProxFormula copy(ParamMap extra) {
    return defaultCopy(extra);
  }
}
