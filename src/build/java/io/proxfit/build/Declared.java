package io.proxfit.build;

import static io.proxfit.option.ModelOptions.LOSS;
import static java.util.Objects.requireNonNull;

import io.proxfit.option.EstimatorWords;
import io.proxfit.option.Option;
import io.proxfit.option.ParamType;
import io.proxfit.option.Topic;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.ClassUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.StringEscapeUtils;
import org.jspecify.annotations.Nullable;

/** A parameter that Proxfit adds to MLlib's. */
record Declared(String name, Kind kind, String doc, Option<?> option) {
  /**
   * A type in both languages.
   *
   * @param constructor that of the Param, of its name and its documentation
   * @param taken what Python's setter takes, where {@code held} is what its getter gives
   */
  record Kind(
      String java, String param, String constructor, String taken, String held, String converter) {
    static Kind plain(String java, String param, String python, String converter) {
      return new Kind(
          java,
          param,
          "new " + param + "(uid(), %s)",
          python,
          python,
          "TypeConverters." + converter);
    }

    static Kind array(String java, String param, String python, String converter) {
      return new Kind(
          java,
          param,
          "new " + param + "(this, %s)",
          "Numbers[" + python + "]",
          "list[" + python + "]",
          "TypeConverters." + converter);
    }

    static Kind plugin(String type) {
      return new Kind(
          type,
          "Param<" + type + ">",
          "new PluginParam<>(uid(), %s, " + type + ".class)",
          "str",
          "str",
          "TypeConverters.toString");
    }

    static Kind of(ParamType type) {
      return switch (type) {
        case INTS -> array("int[]", "IntArrayParam", "int", "toListInt");
        case DOUBLES -> array("double[]", "DoubleArrayParam", "float", "toListFloat");
        case BY_NAME ->
            new Kind(
                "String[]",
                "StringArrayParam",
                "new StringArrayParam(this, %s)",
                "ByName",
                "list[str]",
                "entries");
        case MATRIX -> plain("Matrix", "Param<Matrix>", "Matrix", "toMatrix");
        case VECTOR -> plain("Vector", "Param<Vector>", "Vector", "toVector");
        case LOSS -> plugin("Loss");
        case PENALTY -> plugin("Penalty");
      };
    }

    static Kind of(Class<?> type) {
      return switch (ClassUtils.primitiveToWrapper(type).getSimpleName()) {
        case "Integer" -> plain("int", "IntParam", "int", "toInt");
        case "Long" -> plain("long", "LongParam", "int", "toInt");
        case "Double" -> plain("double", "DoubleParam", "float", "toFloat");
        case "Boolean" -> plain("boolean", "BooleanParam", "bool", "toBoolean");
        case "String" -> plain("String", "Param<String>", "str", "toString");
        case "String[]" ->
            new Kind(
                "String[]",
                "StringArrayParam",
                "new StringArrayParam(this, %s)",
                "Sequence[str]",
                "list[str]",
                "TypeConverters.toListString");
        case "double[]" -> of(ParamType.DOUBLES);
        case "Matrix" -> of(ParamType.MATRIX);
        case "Vector" -> of(ParamType.VECTOR);
        default -> throw new IllegalArgumentException("No parameter has the type " + type);
      };
    }
  }

  /** Those whose list of estimators passes a test; the list is null for all of them. */
  static Stream<Declared> where(Predicate<@Nullable List<String>> estimators) {
    return Topic.allOptions()
        .filter(
            option ->
                option.parameter() != null && estimators.test(option.parameter().estimators()))
        .map(Declared::of);
  }

  /** Those of every estimator. */
  static Stream<Declared> shared() {
    return where(Objects::isNull);
  }

  /** Those of ProxFormula, which takes text where the command does. */
  static Stream<Declared> ofFormula() {
    return Topic.allOptions()
        .filter(option -> option.formulaName() != null)
        .map(
            option -> {
              String[] name = requireNonNull(option.formulaName()).split("=", 2);
              Kind kind = Kind.of(option.givenType());
              return new Declared(
                  name[0],
                  option.placeholder().matches(".*(FILE|MODEL|VALUE).*")
                      ? new Kind(
                          kind.java, kind.param, kind.constructor, "Stated", kind.held, "stated")
                      : kind,
                  (name.length > 1 ? "If false: " : "") + EstimatorWords.ofFormula(option.help()),
                  option);
            });
  }

  private static Declared of(Option<?> option) {
    Option.Parameter parameter = requireNonNull(option.parameter());
    return new Declared(
        parameter.name(),
        parameter.type() == null ? Kind.of(option.givenType()) : Kind.of(parameter.type()),
        EstimatorWords.of(option.help()),
        option);
  }

  String capitalised() {
    return StringUtils.capitalize(name);
  }

  /** The name and the documentation, as arguments in either language. */
  String arguments() {
    return "\"%s\", \"%s\"".formatted(name, StringEscapeUtils.escapeJava(doc));
  }
}
