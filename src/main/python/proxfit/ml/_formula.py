"""Formulas on raw columns, and the exports of their models."""

from __future__ import annotations

import base64
import importlib
import json
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Union

from pyspark import keyword_only
from pyspark.ml import PipelineModel
from pyspark.ml.feature import StringIndexerModel
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from proxfit._jvm import require_jar
from proxfit.ml import _card, _connect
from proxfit.ml._estimator import JvmEstimator
from proxfit.ml._param import stated
from proxfit.ml._params import ProxFormulaKeywords, ProxFormulaParams
from proxfit.ml._results import issue_warnings

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Stored = Union[PipelineModel, str, "os.PathLike[str]"]


class ProxFormula(ProxFormulaParams, JvmEstimator[Any]):
    """Fits a formula to a DataFrame of raw columns, and returns a stock PipelineModel."""

    def __init__(self, **keywords: Unpack[ProxFormulaKeywords]) -> None:
        super().__init__(**keywords)

    @keyword_only
    def setParams(self, **keywords: Unpack[ProxFormulaKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)

    def _fit(self, dataset: DataFrame) -> PipelineModel:
        if is_remote():
            model = self._assembled(dataset)
        else:
            require_jar()
            model = PipelineModel._from_java(self._to_java().fit(dataset._jdf))
        issue_warnings([model])
        return model

    def _create_model(self, java_model: Any) -> Any:
        return PipelineModel._from_java(java_model)

    def _fetch(self, data: DataFrame, kind: Any = StringIndexerModel, **extra: str) -> Any:
        """One fitted stage from a Connect server."""
        carrier: Any = _connect.carrying(self, extra)
        carrier._create_model = kind
        # A stage may have a parameter of the same name and another meaning.
        carrier._copyValues = lambda stage: stage
        stage = JavaEstimator._fit(carrier, data)
        vars(stage).pop("_summary", None)
        return stage

    def _assembled(self, data: DataFrame) -> PipelineModel:
        """Over Connect, a pipeline lives in the client, and its fitted stages on the server."""
        card, reply, ticket = _connect.exchange(lambda **kw: self._fetch(data, **kw), data, "{}")
        stages: list[Any] = []
        for stage in reply["stages"]:
            module, name = stage["class"].replace("org.apache.spark", "pyspark").rsplit(".", 1)
            kind = getattr(importlib.import_module(module), name)
            if not stage["fitted"]:
                made = kind()
            elif stage["uid"] == _card.UID:
                made = card
            else:
                made = self._fetch(data, kind, ticket=ticket)
            stages.append(made._resetUid(stage["uid"])._set(**stage["params"]))
        return PipelineModel(stages)._resetUid(self.uid)


def ask(model: Stored, **request: object) -> Any:
    """What the JVM answers about a model."""
    spark = SparkSession.active()
    if not is_remote():
        call = require_jar().io.proxfit.python.FormulaCall
        return json.loads(call.ask(spark._jsparkSession, stated(model), json.dumps(request)))
    carrier, data = ProxFormula(update=model), spark.range(1)
    reply = _connect.exchange(lambda **kw: carrier._fetch(data, **kw), data, json.dumps(request))
    return reply[1]["answer"]


class ProxExport:
    """A model of ProxFormula or of the command, with its encoding, for other engines. The model is
    a PipelineModel or the path of one."""

    @staticmethod
    def toSql(
        model: Stored, dialect: str = "spark", table: str = "data", keep: Sequence[str] = ()
    ) -> str:
        """One SELECT on the table's raw columns, in spark, duckdb or postgres. It gives the columns
        ``keep``, and then those of the command's predict."""
        kept = [keep] if isinstance(keep, str) else list(keep)
        return str(ask(model, want="sql", dialect=dialect, table=table, keep=kept))

    @staticmethod
    def toOnnx(model: Stored) -> bytes:
        """The bytes of an ONNX file, with an input for each raw column."""
        return base64.b64decode(ask(model, want="onnx"))
