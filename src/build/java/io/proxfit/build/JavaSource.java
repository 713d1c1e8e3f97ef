package io.proxfit.build;

import io.proxfit.option.ModelOptions;
import io.proxfit.option.Topic;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** The parameters that all estimators share, and a base class for each. */
final class JavaSource {
  private static final String HEAD =
      """
      // %s
      package io.proxfit.ml;

      import io.proxfit.loss.Loss;
      import io.proxfit.penalty.Penalty;
      import org.apache.spark.ml.Transformer;
      import org.apache.spark.ml.linalg.*;
      import org.apache.spark.ml.param.*;
      import org.apache.spark.sql.Dataset;

      """
          .formatted(Generator.NOTICE);

  private JavaSource() {}

  /** The text of each, by its path among the packages. */
  static Map<String, String> files() {
    Map<String, String> files = new TreeMap<>();
    files.put(
        "ml/ModellingParams",
        HEAD
            + """
            /** The part of {@link ProxParams} that asks for standard errors and chooses a model. */
            public interface ModellingParams<E extends ModellingParams<E>> extends Params {
            %s}
            """
                .formatted(
                    members(Declared.shared().filter(JavaSource::isModelling), "default", "E")));
    files.put(
        "ml/ProxParams",
        HEAD
            + """
            /** The parameters that Proxfit's estimators add to MLlib's. E is the estimator. */
            public interface ProxParams<E extends ProxParams<E>> extends ModellingParams<E> {
            %s  /** Starts from a fitted linear model of MLlib's, whoever trained it. */
              default E setWarmStart(Transformer model) {
                return Parameters.startingFrom(this, model);
              }
            }
            """
                .formatted(
                    members(
                        Declared.shared().filter(param -> !isModelling(param)), "default", "E")));
    Counterpart.ALL.forEach(
        estimator -> files.put("ml/" + estimator.name() + "Base", HEAD + base(estimator)));
    Counterpart.ALL.forEach(
        estimator ->
            files.put(
                "python/Remote" + estimator.name(),
                remote(estimator.name(), estimator.mllib().getName() + "Model")));
    files.put("ml/ProxFormulaBase", HEAD + formulaBase());
    files.put(
        "python/RemoteProxFormula", remote("ProxFormula", "org.apache.spark.ml.PipelineModel"));
    return files;
  }

  /** A Connect server makes an estimator from the name of its class. */
  private static String remote(String estimator, String model) {
    return """
    // %1$s
    package io.proxfit.python;

    import io.proxfit.ml.%2$s;

    /** For {@link %2$s}. */
    public final class Remote%2$s extends RemoteEstimator<%3$s> {
      private static final long serialVersionUID = 1L;

      public Remote%2$s() {
        super(new %2$s());
      }

      public Remote%2$s(String uid) {
        super(new %2$s(uid));
      }

      public static org.apache.spark.ml.Estimator<?> load(String path) {
        %2$s saved = %2$s.load(path);
        return new Remote%2$s(saved.uid()).takeParams(saved);
      }
    }
    """
        .formatted(Generator.NOTICE, estimator, model);
  }

  /** A compiled program names the interface of each setter that it calls, so these stay apart. */
  private static boolean isModelling(Declared param) {
    return param.name().matches("classWeight|.*ByName")
        || Stream.of(ModelOptions.ERRORS, ModelOptions.PATHS)
            .flatMap(Topic::options)
            .anyMatch(param.option()::equals);
  }

  /** Parameters are equal by owner and name, so these need no fields behind them. */
  private static String members(Stream<Declared> params, String modifier, String self) {
    return Generator.lines(
        params.map(
            param ->
                """
                  /** %1$s */
                  %2$s %3$s %4$s() {
                    return %5$s;
                  }

                  /** Sets {@link #%4$s}. */
                  %2$s %6$s set%7$s(%8$s value) {
                    return Parameters.with(this, %4$s(), value);
                  }

                """
                    .formatted(
                        param.doc(),
                        modifier,
                        param.kind().param(),
                        param.name(),
                        param.kind().constructor().formatted(param.arguments()),
                        self,
                        param.capitalised(),
                        param.kind().java())));
  }

  private static String formulaBase() {
    return """
    /** The parameters of {@link ProxFormula}. */
    public abstract class ProxFormulaBase
        extends org.apache.spark.ml.Estimator<org.apache.spark.ml.PipelineModel>
        implements org.apache.spark.ml.util.DefaultParamsWritable {
      private static final long serialVersionUID = 1L;
      private final String uid;

      ProxFormulaBase(String uid) {
        this.uid = uid;
      }

      @Override
      public String uid() {
        return uid;
      }

    %s}
    """
        .formatted(members(Declared.ofFormula(), "public", "ProxFormula"));
  }

  private static String base(Counterpart estimator) {
    Stream<String> narrowed =
        estimator.mllibParams().entrySet().stream()
            .map(
                param ->
                    """
                      @Override
                      public %1$s set%2$s(%3$s value) {
                        super.set%2$s(value);
                        return (%1$s) this;
                      }

                    """
                        .formatted(
                            estimator.name(),
                            StringUtils.capitalize(param.getKey()),
                            param.getValue().getSimpleName()));
    return """
    /** The parameters of {@link %1$s}, with MLlib's setters narrowed so that chains keep its type. */
    public abstract class %1$sBase extends %2$s implements ProxParams<%1$s> {
      private static final long serialVersionUID = 1L;

      %1$sBase(String uid) {
        super(uid);
      }

    %3$s%4$s  abstract Training<%2$sModel> training(Dataset<?> data);

      @Override
      public %2$sModel train(Dataset<?> data) {
        return training(data).fit();
      }

      /** Fits so many strengths of the penalty, and chooses by the folds unless those are 0. */
      public ProxPath<%2$sModel> fitPath(Dataset<?> data, int count, int folds) {
        transformSchema(data.schema());
        return training(data).fitPath(count, folds);
      }

      @Override
      public %2$sModel fit(Dataset<?> data, ParamMap setting) {
        return Grid.tuning(this, data, () -> copy(setting).fit(data));
      }

      @Override
      public %1$s copy(ParamMap extra) {
        return defaultCopy(extra);
      }
    }
    """
        .formatted(
            estimator.name(),
            estimator.mllib().getName(),
            members(estimator.ownParams(), "public", estimator.name()),
            Generator.lines(narrowed));
  }
}
