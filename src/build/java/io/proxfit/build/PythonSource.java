package io.proxfit.build;

import java.util.stream.Stream;

/** The module with each estimator's typed keywords, parameters, setters and getters. */
final class PythonSource {
  private PythonSource() {}

  static String module() {
    // Py4J takes a call for each element of a list, and a class's name has to become an object.
    Stream<String> asJson =
        Declared.shared()
            .filter(param -> param.kind().java().matches("(int|double)\\[]|Loss|Penalty"))
            .map(param -> "\"" + param.name() + "\", ");
    return """
    # %s
    from __future__ import annotations

    from collections.abc import Sequence
    from typing import TYPE_CHECKING, ClassVar, TypedDict

    from pyspark.ml.linalg import Matrix, Vector
    from pyspark.ml.param import Param, Params, TypeConverters
    from pyspark.ml.wrapper import JavaTransformer

    from proxfit.ml._param import ByName, Numbers, Stated, declare, entries, given, stated

    if TYPE_CHECKING:
        from typing_extensions import Self

    AS_JSON = (%s)


    class Keywords(TypedDict, total=False):
        warmStart: JavaTransformer | None
    %s

    class ProxParams(Params):
        '''Each is the twin of a parameter in Java.'''
    %s%s

    class ProxFormulaKeywords(TypedDict, total=False):
    %s

    class ProxFormulaParams(Params):
        _java_class: ClassVar[str] = "io.proxfit.ml.ProxFormula"
    %s\
    """
        .formatted(
            Generator.NOTICE,
            Generator.lines(asJson),
            keywords(Declared.shared()),
            members(Declared.shared()),
            Generator.lines(Counterpart.ALL.stream().map(PythonSource::classes)),
            keywords(Declared.ofFormula()),
            members(Declared.ofFormula()));
  }

  private static String classes(Counterpart estimator) {
    Stream<String> mllibs =
        estimator.mllibParams().entrySet().stream()
            .filter(param -> Declared.shared().noneMatch(own -> own.name().equals(param.getKey())))
            .map(param -> keyword(param.getKey(), Declared.Kind.of(param.getValue())));
    return """


    class %1$sKeywords(Keywords, total=False):
    %2$s%3$s

    class %1$sParams(ProxParams):
        _java_class: ClassVar[str] = "io.proxfit.ml.%1$s"
    %4$s\
    """
        .formatted(
            estimator.name(),
            Generator.lines(mllibs),
            keywords(estimator.ownParams()),
            members(estimator.ownParams()));
  }

  private static String keywords(Stream<Declared> params) {
    return Generator.lines(params.map(param -> keyword(param.name(), param.kind())));
  }

  private static String keyword(String name, Declared.Kind kind) {
    return "    %s: %s | None\n".formatted(name, kind.taken());
  }

  private static String members(Stream<Declared> params) {
    return Generator.lines(
        params.map(
            param ->
                """

                    %1$s: Param[%2$s] = declare(%3$s, %4$s)

                    def set%5$s(self, value: %6$s) -> Self:
                        '''%7$s'''
                        return self._set(%1$s=value)

                    def get%5$s(self) -> %2$s | None:
                        return given(self, self.%1$s)
                """
                    .formatted(
                        param.name(),
                        param.kind().held(),
                        param.arguments(),
                        param.kind().converter(),
                        param.capitalised(),
                        param.kind().taken(),
                        param.doc())));
  }
}
