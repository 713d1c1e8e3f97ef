"""What the estimators share: the JVM's class behind each, and the calls of it."""

from __future__ import annotations

import json
import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from pyspark.ml.linalg import DenseMatrix, Matrix, SparseMatrix, SparseVector, Vector, Vectors
from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaTransformer
from pyspark.sql import DataFrame
from pyspark.sql.utils import is_remote

from proxfit._jvm import require_jar
from proxfit.ml import _connect
from proxfit.ml._params import AS_JSON, ProxParams
from proxfit.ml._results import ProxPath, report

if TYPE_CHECKING:
    from typing_extensions import Self

M = TypeVar("M", bound=JavaTransformer)

_NOT_FINITE = {"inf": "Inf", "-inf": "-Inf", "nan": "NaN"}


class JvmEstimator(JavaEstimator[M], JavaMLWritable, JavaMLReadable[Any]):
    """An estimator of Proxfit's in the JVM, or on a Connect server."""

    _java_class: ClassVar[str]

    def __init__(self, **keywords: Any) -> None:
        remote = _connect.server_class(self._java_class) if is_remote() else None
        jvm = None if remote else require_jar()
        super().__init__()
        self._java_obj = remote if jvm is None else getattr(jvm, self._java_class)(self.uid)
        self._set_keywords(keywords)

    def _set_keywords(self, keywords: Mapping[str, Any]) -> Self:
        for name, value in keywords.items():
            if not self.hasParam(name):
                raise TypeError(
                    f"{type(self).__name__} has no parameter {name!r}. explainParams() lists them."
                )
            self._set(**{name: value})
        return self

    def _set(self, **values: Any) -> Self:
        for name, value in values.items():
            if value is None:
                self.clear(self.getParam(name))
            else:
                super()._set(**{name: value})
        return self

    def clear(self, param: Param[Any]) -> None:
        """Unsets a parameter."""
        # Over Connect, PySpark's own method does nothing.
        self._paramMap.pop(self._resolveParam(param), None)
        super().clear(param)

    def write(self) -> Any:
        """A writer of the estimator's parameters."""
        writer: Any = super().write()
        if is_remote():
            writer.save = _connect.needing_jar()(writer.save)
        return writer

    @classmethod
    def read(cls) -> Any:
        """A reader of what ``write`` saved, in Python or in Java."""
        if is_remote():
            return _connect.Reader(cls)
        require_jar()
        kind: Any = cls
        return _JavaReader(kind)


class ProxEstimator(ProxParams, JvmEstimator[M]):
    """Goes before PySpark's estimator among the bases of each of Proxfit's."""

    def _set_keywords(self, keywords: Mapping[str, Any]) -> Self:
        for name, value in keywords.items():
            if name in ("warmStart", "initialModel"):
                self.setWarmStart(value)
            else:
                super()._set_keywords({name: value})
        return self

    def setWarmStart(self, model: JavaTransformer | None) -> Self:
        """Starts from a fitted linear model: sets initialCoefficients and initialIntercepts."""
        if model is None:
            return self._set(initialCoefficients=None, initialIntercepts=None)
        linear: Any = model
        if hasattr(type(model), "coefficientMatrix"):
            start, intercepts = linear.coefficientMatrix, linear.interceptVector
        elif hasattr(type(model), "coefficients"):
            start, intercepts = _as_row(linear.coefficients), Vectors.dense(linear.intercept)
        else:
            raise TypeError(
                f"A warm start cannot be a {type(model).__name__}. Give a fitted linear model, such"
                " as pipelineModel.stages[-1]."
            )
        return self._set(initialCoefficients=start, initialIntercepts=intercepts)

    def fitPath(self, dataset: DataFrame, count: int, folds: int = 0) -> ProxPath[M]:
        """Fits ``count`` strengths of the penalty. With ``folds``, cross-validation picks one."""
        whole = TypeConverters.toInt
        models, reply = self._call(dataset, count=whole(count), folds=whole(folds))
        return ProxPath(models, reply["best"])

    def fitMultiple(
        self, dataset: DataFrame, paramMaps: Sequence[dict[Param[Any], Any]]
    ) -> Iterator[tuple[int, M]]:
        """Fits a grid, as the tuners do on each fold: on rows that are cached once, and each
        setting from its neighbour. Over Connect the settings are fitted one by one."""
        if is_remote():
            return super().fitMultiple(dataset, paramMaps)
        settings = [self.copy(paramMap) for paramMap in paramMaps]

        def fit_all() -> list[M]:
            grid = require_jar().io.proxfit.python.Call.grid
            call = grid([setting._to_java() for setting in settings], dataset._jdf)
            models = [
                setting._copyValues(setting._create_model(model))
                for setting, model in zip(settings, call.models())
            ]
            report(dataset.sparkSession, models, json.loads(call.reply())["summaries"])
            return models

        return _Fitted(fit_all)

    def _fit(self, dataset: DataFrame) -> M:
        return self._call(dataset)[0][0]

    def _call(self, dataset: DataFrame, **request: object) -> tuple[list[M], dict[str, Any]]:
        if is_remote():
            models, reply = _connect.call(self, dataset, json.dumps(request))
        else:
            run = require_jar().io.proxfit.python.Call.run
            call = run(self._to_java(), dataset._jdf, json.dumps(request))
            models = [self._copyValues(self._create_model(model)) for model in call.models()]
            reply = json.loads(call.reply())
        if "labelCols" in request:
            for model, own in zip(models, reply["summaries"]):
                model._resetUid(own["uid"])
                model._set(labelCol=own["labelCol"], predictionCol=own["predictionCol"])
        report(dataset.sparkSession, models, reply["summaries"])
        return models, reply

    def _make_java_param_pair(self, param: Param[Any], value: Any) -> Any:
        if param.name not in AS_JSON:
            return super()._make_java_param_pair(param, value)
        twin = self._twin(param)
        value = param.typeConverter(value)
        if isinstance(value, list):
            value = [x if math.isfinite(x) else _NOT_FINITE[str(x)] for x in value]
        return twin.w(twin.jsonDecode(json.dumps(value)))

    def _transfer_params_from_java(self) -> None:
        java: Any = self._java_obj
        own = {}
        for name in AS_JSON:
            twin = java.getParam(name)
            if java.isSet(twin):
                own[name] = _from_json(twin, java.getOrDefault(twin))
                java.clear(twin)
        super()._transfer_params_from_java()
        self._set(**own)

    def _transfer_param_map_from_java(self, javaParamMap: Any) -> dict[Param[Any], Any]:
        values = super()._transfer_param_map_from_java(javaParamMap)
        for param in values:
            if param.name in AS_JSON:
                twin = self._twin(param)
                values[param] = _from_json(twin, javaParamMap.apply(twin))
        return values

    def _twin(self, param: Param[Any]) -> Any:
        java: Any = self._java_obj
        return java.getParam(param.name)


class _Fitted(Generic[M]):
    """A grid's models with their places, for several threads. The first to ask fits them all."""

    def __init__(self, fit_all: Callable[[], list[M]]) -> None:
        self._fit_all = fit_all
        self._lock = threading.Lock()
        self._models: Iterator[tuple[int, M]] | None = None
        self._failure: Exception | None = None

    def __iter__(self) -> _Fitted[M]:
        return self

    def __next__(self) -> tuple[int, M]:
        with self._lock:
            if self._failure is not None:
                raise self._failure
            if self._models is None:
                try:
                    self._models = enumerate(self._fit_all())
                except Exception as failure:
                    self._failure = failure
                    raise
            return next(self._models)


class _JavaReader(JavaMLReader[Any]):
    @classmethod
    def _java_loader_class(cls, clazz: Any) -> str:
        return str(clazz._java_class)


def _from_json(twin: Any, value: Any) -> Any:
    decoded = json.loads(twin.jsonEncode(value))
    if isinstance(decoded, list):
        return [float(x) if isinstance(x, str) else x for x in decoded]
    return decoded


def _as_row(vector: Vector) -> Matrix:
    if isinstance(vector, SparseVector):
        ends = [0, len(vector.indices)]
        return SparseMatrix(1, vector.size, ends, vector.indices, vector.values, isTransposed=True)
    values = vector.toArray()
    return DenseMatrix(1, len(values), values)
