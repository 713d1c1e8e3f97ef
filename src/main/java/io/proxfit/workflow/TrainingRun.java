package io.proxfit.workflow;

import static io.proxfit.option.DataOptions.BY;
import static io.proxfit.option.ModelOptions.PATH;
import static io.proxfit.option.SolverOptions.CHECKPOINT;
import static io.proxfit.option.SolverOptions.FORGET;
import static io.proxfit.option.SolverOptions.UPDATE;
import static io.proxfit.option.SolverOptions.WARM_START;

import io.proxfit.Message;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.Formats;
import io.proxfit.data.TrainingData;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.encoding.effect.SplineTerm;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.inference.StandardErrors;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.EarlierFeatures;
import io.proxfit.model.WarmStart;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.problem.Problem;
import io.proxfit.report.Workload;
import io.proxfit.selection.Analysis;
import io.proxfit.selection.HeldOutRows;
import io.proxfit.selection.PathSearch;
import io.proxfit.storage.Storage;
import io.proxfit.training.ExtremeCells;
import io.proxfit.training.Fitted;
import io.proxfit.training.Posterior;
import io.proxfit.training.Update;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** One run: the rows are read and fitted, and the fit is analysed while they are cached. */
public final class TrainingRun {
  private final Settings settings;
  private final Storage storage;
  private final StatedProblem stated;
  private final @Nullable StandardErrors errors;
  private final @Nullable EarlierModel earlier;

  /**
   * What costs a pass over the rows, and so is made only on request.
   *
   * @param notes what the model is to record beside its settings; null if no model is wanted
   * @param terms the tables by term and the page, which a table's model gets in any case
   * @param dispersion that of least squares too
   * @param words those of the front end
   */
  public record Wishes(
      @Nullable Map<String, @Nullable Object> notes,
      boolean terms,
      boolean dispersion,
      Function<Message, String> words) {}

  /** Refuses all that it can without the rows. It needs no Spark. */
  public TrainingRun(Settings given, Storage storage) {
    this.storage = storage;
    earlier = given.has(UPDATE) ? EarlierModel.load(storage, given.value(UPDATE)) : null;
    Settings all = (earlier == null ? given : earlier.inherited(given)).checked(Option::hasFlag);
    stated =
        new StatedProblem(
            all.has(CHECKPOINT)
                ? all.with(CHECKPOINT, storage.path(all.value(CHECKPOINT)).toString())
                : all,
            storage);
    settings = stated.settings();
    errors = StandardErrors.of(settings);
    if (errors != null) {
      StandardErrors.requireSuited(stated.plain());
    }
    Conflicts.check(stated);
    if (settings.has(PATH)) {
      PathSearch.requireSuited(stated.plain(), settings);
    }
  }

  public Trained on(
      SparkSession spark,
      Source source,
      @Nullable Source validation,
      Wishes wishes,
      MessageSink voice) {
    WarmStart warm =
        settings.has(WARM_START)
            ? WarmStart.load(spark, storage, settings.value(WARM_START))
            : null;
    long start = System.nanoTime();
    RowLoss loss = stated.plain().loss();
    Partitioning spread =
        stated.spread(
            settings.solver().isAsynchronous(), spark.sparkContext().defaultParallelism());
    Reading opened = source.open(spark, storage, settings, voice);
    Reading reading = validation == null && earlier == null ? Formats.suited(opened) : opened;
    double share = 1 - settings.value(FORGET);
    Runnable release =
        () -> Stream.of(source, validation).filter(Objects::nonNull).forEach(Source::release);
    try (TrainingData data =
            earlier == null
                ? stated.load(reading, spread)
                : TrainingData.after(
                    earlier.precedent(share),
                    reading,
                    loss,
                    earlier.learnt().penalised() && stated.isPenalised(),
                    spread);
        TrainingSet heldOut =
            validation == null
                ? null
                : data.alike(validation.open(spark, storage, settings, voice), loss, spread)) {
      release.run();
      ExtremeCells.warnings(data.set(), origins(data.encoding()))
          .forEach(warning -> voice.warn("%s", warning));
      if (settings.has(CHECKPOINT) && earlier == null) {
        EarlierFeatures.migrate(
            storage, settings.value(CHECKPOINT), data, errors != null, stated.plain().intercept());
      }
      Posterior prior = earlier == null ? null : earlier.prior(data.encoding(), share);
      long ready = System.nanoTime();
      if (settings.has(BY)) {
        return new GroupRun(stated, data, wishes, voice).of(source.name(), (ready - start) / 1e9);
      }
      Workload.Recorded<Analysis> run =
          Workload.record(spark.sparkContext(), () -> fit(data, heldOut, warm, prior, voice));
      double seconds =
          settings.has(PATH) || prior != null
              ? (System.nanoTime() - ready) / 1e9
              : run.value().fit().seconds();
      return new Aftermath(settings, data, wishes, voice)
          .of(
              run.value(),
              prior,
              source.name(),
              (ready - start) / 1e9,
              seconds,
              run.workload().split(seconds, data.set().cores()));
    } finally {
      release.run();
    }
  }

  /** Of a spline's features, only the line tells of the user's cells. */
  private static IntFunction<ExtremeCells.@Nullable Origin> origins(Encoding encoding) {
    FeatureIndex index = new FeatureIndex(encoding);
    return feature -> {
      if (!encoding.terms().isEmpty()
          && encoding.terms().get(index.term(feature)) instanceof SplineTerm spline) {
        return index.within(feature) > 0
            ? null
            : new ExtremeCells.Origin(spline.of().name(), spline::valueAt);
      }
      return ExtremeCells.Origin.named(index.name(feature));
    };
  }

  private Analysis fit(
      TrainingData data,
      @Nullable TrainingSet heldOut,
      @Nullable WarmStart warm,
      @Nullable Posterior prior,
      MessageSink voice) {
    Problem problem = stated.on(data);
    if (prior == null && !settings.has(PATH)) {
      return new Fitter(problem, settings, data.encoding())
          .fit(
              data.set(),
              warm == null ? null : warm.on(data.encoding(), data.labels()),
              new Progress(voice));
    }
    if (errors != null) {
      StandardErrors.requirePossible(data.set(), problem);
    }
    if (prior != null) {
      return Analysis.of(
          new Fitted(
              problem, new Update(data.set(), problem, prior).fit(settings, new Progress(voice))));
    }
    HeldOutRows validation =
        heldOut == null
            ? null
            : new HeldOutRows(
                heldOut,
                data.labels().shares() ? new double[0] : data.labels().values(),
                null,
                data::served);
    return Analysis.of(
        new PathSearch(data.set(), settings, validation, data.labels().classes(), voice::line)
            .fit(problem));
  }
}
