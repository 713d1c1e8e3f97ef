"""What a fit tells beyond its model."""

from __future__ import annotations

import os
import sys
import warnings
from typing import Any, Generic, NoReturn, TypeVar

import pyspark
from pyspark.ml import Transformer
from pyspark.sql import DataFrame, SparkSession

M = TypeVar("M")

_ATTRIBUTE = "_proxfit_summary"
_LIBRARIES = (os.path.dirname(__file__) + os.sep, os.path.dirname(pyspark.__file__) + os.sep)


class ProxfitWarning(UserWarning):
    """Something about a fit that deserves a look, such as extreme cells in a feature."""


class ConvergenceWarning(ProxfitWarning):
    """A fit ended without meeting its tolerance."""


class _Table:
    """Rows from the JVM."""

    def __init__(self, spark: SparkSession, table: dict[str, Any]) -> None:
        self._spark = spark
        self._schema: str = table["schema"]
        self._rows: list[dict[str, Any]] = table["rows"]

    def column(self, name: str) -> list[Any]:
        return [row[name] for row in self._rows]

    def frame(self) -> DataFrame:
        return self._spark.createDataFrame(
            [tuple(row.values()) for row in self._rows], self._schema
        )


class ProxSummary:
    """What Proxfit knows of a fit. Like MLlib's summary, it is not saved with the model."""

    def __init__(self, spark: SparkSession, reply: dict[str, Any]) -> None:
        self._history = _Table(spark, reply["history"])
        self.converged: bool = reply["converged"]
        """Whether the tolerance was met. Where there is a duality gap, that is a proof."""
        self.stopReason: str = reply["stopReason"]
        self.warnings: list[str] = reply["warnings"]
        """If the fit did not converge, the first says so."""
        self.rounds: int = self._history.column("round")[-1]
        self.objectiveHistory: list[float] = self._history.column("objective")
        self.dualityGapHistory: list[float | None] = self._history.column("dualityGap")
        self.objective: float = self.objectiveHistory[-1]
        self.dualityGap: float | None = self.dualityGapHistory[-1]
        """The most by which the objective exceeds the optimum; None if the problem has no gap."""
        self.dispersion: float = reply["dispersion"]
        """The negative binomial's; with standard errors, Pearson's where there is one; or NaN."""
        self.hasStandardErrors: bool = "errors" in reply
        self._spark = spark
        self._errors: dict[str, Any] = reply.get("errors", {})

    @staticmethod
    def of(model: Transformer) -> ProxSummary:
        """The summary of a model that one of Proxfit's estimators returned."""
        summary = getattr(model, _ATTRIBUTE, None)
        if not isinstance(summary, ProxSummary):
            raise ValueError(
                f"{model.uid} has no Proxfit summary: it was loaded, was fitted by MLlib, or only"
                " contains the model. Pass the linear model that fit returned, such as"
                " pipelineModel.stages[-1] or crossValidatorModel.bestModel."
            )
        return summary

    @property
    def history(self) -> DataFrame:
        """The columns round, examples, seconds, objective and dualityGap."""
        return self._history.frame()

    @property
    def coefficients(self) -> DataFrame:
        """The columns feature, coefficient, std_error, statistic, p_value, lower and upper."""
        return _Table(self._spark, self._figure("coefficients")).frame()

    @property
    def deviance(self) -> float:
        return float(self._figure("deviance"))

    @property
    def nullDeviance(self) -> float:
        """That of the intercept alone."""
        return float(self._figure("nullDeviance"))

    @property
    def aic(self) -> float:
        """As R counts it; NaN for a family without a known density."""
        return float(self._figure("aic"))

    @property
    def aliased(self) -> list[str]:
        """The features that are constant, or a combination of earlier ones."""
        return list(self._figure("aliased"))

    def _figure(self, name: str) -> Any:
        if not self.hasStandardErrors:
            raise ValueError(
                "This model was fitted without standard errors. Set standardErrors to model, robust"
                " or cluster:COLUMN, and fit again."
            )
        return self._errors[name]

    def __repr__(self) -> str:
        return (
            f"ProxSummary(converged={self.converged}, stopReason={self.stopReason!r},"
            f" rounds={self.rounds}, objective={self.objective}, dualityGap={self.dualityGap})"
        )


class ProxPath(Generic[M]):
    """Models at falling strengths of the penalty, from the smallest that zeroes the model."""

    def __init__(self, spark: SparkSession, models: list[M], reply: dict[str, Any]) -> None:
        self._table = _Table(spark, reply["table"])
        self.models: list[M] = models
        self.strengths: list[float] = self._table.column("strength")
        self.heldOutLosses: list[float | None] = self._table.column("heldOutLoss")
        self.bestModel: M = models[reply["best"]]
        """The model that the held-out rows chose, or the last if there were none."""

    @property
    def table(self) -> DataFrame:
        """A row for each model, with its strength, its size and its held-out scores."""
        return self._table.frame()


def report(spark: SparkSession, models: list[Any], replies: list[dict[str, Any]]) -> None:
    """Gives each model its summary, and issues each of their warnings once."""
    issued: dict[str, type[ProxfitWarning]] = {}
    for model, reply in zip(models, replies):
        summary = ProxSummary(spark, reply)
        setattr(model, _ATTRIBUTE, summary)
        if not reply["hasSummary"]:
            # Over Connect, PySpark gives every model one without asking the server.
            vars(model).pop("_summary", None)
        if reply["negativeBinomial"]:
            model.evaluate = _refuse_evaluation
        for index, text in enumerate(summary.warnings):
            unfinished = index == 0 and not summary.converged
            issued[f"{model.uid}: {text}"] = ConvergenceWarning if unfinished else ProxfitWarning
    for text, category in issued.items():
        warnings.warn(text, category, stacklevel=_levels_to_user())


def _refuse_evaluation(dataset: DataFrame) -> NoReturn:
    raise ValueError(
        "evaluate would give Poisson's figures for this negative binomial model. Set standardErrors"
        " and read ProxSummary, or score transform with an evaluator."
    )


def _levels_to_user() -> int:
    frame, level = sys._getframe(1), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_LIBRARIES):
        frame, level = frame.f_back, level + 1
    return level
