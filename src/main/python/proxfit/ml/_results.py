"""What a fit tells beyond its model."""

from __future__ import annotations

import html
import json
import os
import sys
import warnings
from typing import Any, Generic, NoReturn, TypeVar

import pyspark
from pyspark.ml import PipelineModel, Transformer
from pyspark.sql import DataFrame, SparkSession

from proxfit.ml import _card

M = TypeVar("M")

_ATTRIBUTE = "_proxfit_summary"
_LIBRARIES = (os.path.dirname(__file__) + os.sep, os.path.dirname(pyspark.__file__) + os.sep)


class ProxfitWarning(UserWarning):
    """Something about a fit that deserves a look, such as extreme cells in a feature."""


class ConvergenceWarning(ProxfitWarning):
    """A fit ended without meeting its tolerance."""


def frame(spark: SparkSession, table: dict[str, Any]) -> DataFrame:
    return spark.createDataFrame([tuple(row) for row in table["rows"]], table["schema"])


class ProxSummary:
    """What Proxfit knows of a fit. That of ProxFormula or of the command is saved with its
    pipeline. That of another estimator is not, as MLlib's summary is not."""

    def __init__(self, spark: SparkSession, findings: dict[str, Any]) -> None:
        self._spark = spark
        self._tables: dict[str, Any] = findings["tables"]
        self._errors: dict[str, Any] | None = findings["errors"]
        self._page: str | None = findings["page"]
        self._pipeline: PipelineModel | None = None
        self.stopReason: str = findings["stopReason"]
        self.converged: bool = self.stopReason == "tolerance"
        """Whether the tolerance was met. Where there is a duality gap, that is a proof."""
        self.warnings: list[str] = findings["warnings"]
        """If the fit did not converge, the first says so."""
        self.rounds: int = self._column("history", "round")[-1]
        self.objectiveHistory: list[float] = self._column("history", "objective")
        self.dualityGapHistory: list[float | None] = self._column("history", "dualityGap")
        self.objective: float = self.objectiveHistory[-1]
        self.dualityGap: float | None = self.dualityGapHistory[-1]
        """The most by which the objective exceeds the optimum; None if the problem has no gap."""
        self.dispersion: float = findings["dispersion"]
        """The negative binomial's; with standard errors, Pearson's where there is one; or NaN."""
        self.hasStandardErrors: bool = self._errors is not None

    @staticmethod
    def of(model: Transformer) -> ProxSummary:
        """The summary of a model that one of Proxfit's estimators returned, or of a pipeline of
        ProxFormula or the command."""
        summary = getattr(model, _ATTRIBUTE, None)
        if isinstance(summary, ProxSummary):
            return summary
        texts = _card.texts(model)
        if texts is None or not isinstance(model, PipelineModel):
            raise ValueError(
                f"{model.uid} has no Proxfit summary: it was loaded, was fitted by MLlib, or only"
                " contains the model. Pass the linear model that fit returned, such as"
                " pipelineModel.stages[-1] or crossValidatorModel.bestModel."
            )
        summary = ProxSummary(SparkSession.active(), json.loads(texts[0]))
        summary._pipeline = model
        return summary

    def _column(self, table: str, name: str) -> list[Any]:
        names = [field.split()[0] for field in self._tables[table]["schema"].split(",")]
        return [row[names.index(name)] for row in self._tables[table]["rows"]]

    def _table(self, name: str) -> dict[str, Any]:
        if name not in self._tables:
            remedy = {
                "path": "one, with fitPath or ProxFormula's path",
                "groups": "ProxFormula with byCol",
                "strengths": "a formula with s(a) or (1 | g)",
                "curves": "a formula with s(a), without byCol",
            }.get(name, "raw columns with ProxFormula, without byCol")
            raise ValueError(f"This model has no {name}. Fit {remedy}.")
        return dict(self._tables[name])

    @property
    def history(self) -> DataFrame:
        """The columns round, examples, seconds, objective and dualityGap."""
        return frame(self._spark, self._table("history"))

    @property
    def coefficients(self) -> DataFrame:
        """The columns feature, coefficient, std_error, statistic, p_value, lower and upper. Without
        standard errors, a formula's model has the feature and a column for each output. Under
        byCol, that column comes first."""
        if "coefficients" not in self._tables:
            if self._pipeline is not None:
                from proxfit.ml._formula import ask

                return frame(self._spark, ask(self._pipeline, want="coefficients"))
            self._figure("deviance")
        return frame(self._spark, self._table("coefficients"))

    @property
    def terms(self) -> DataFrame:
        """A row for each term of a formula, with its baseline and its test."""
        return frame(self._spark, self._table("terms"))

    @property
    def effects(self) -> DataFrame:
        """A row for each level of each term, with its effect, its interval and its totals."""
        return frame(self._spark, self._table("effects"))

    @property
    def strengths(self) -> DataFrame:
        """A row for each spline and random effect, with its variance and degrees of freedom."""
        return frame(self._spark, self._table("strengths"))

    @property
    def curves(self) -> DataFrame:
        """Points on each spline's curve, with its 95% band."""
        return frame(self._spark, self._table("curves"))

    @property
    def groups(self) -> DataFrame:
        """Under byCol, a row for each group with its verdict."""
        return frame(self._spark, self._table("groups"))

    @property
    def path(self) -> DataFrame:
        """A row for each strength of the path that the model was chosen from."""
        return frame(self._spark, self._table("path"))

    @property
    def html(self) -> str:
        """The report of a formula's model, as one self-contained page."""
        if self._page is None:
            self._table("terms")
        return str(self._page)

    def _repr_html_(self) -> str | None:
        # A frame keeps the page's styles out of the notebook's.
        style = "width: 100%; height: 800px; border: 0"
        page = self._page
        return page and f'<iframe sandbox style="{style}" srcdoc="{html.escape(page)}"></iframe>'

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
        if self._errors is None:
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

    def __init__(self, models: list[M], best: int) -> None:
        self.models: list[M] = models
        self.bestModel: M = models[best]
        """The model that the held-out rows chose, or the last if there were none."""
        self._summary: ProxSummary = getattr(self.bestModel, _ATTRIBUTE)
        self.strengths: list[float] = self._summary._column("path", "strength")
        self.heldOutLosses: list[float | None] = self._summary._column("path", "heldOutLoss")

    @property
    def table(self) -> DataFrame:
        """A row for each model, with its strength, its size and its held-out scores."""
        return self._summary.path


def report(spark: SparkSession, models: list[Any], replies: list[dict[str, Any]]) -> None:
    """Gives each model its summary, and issues each of their warnings once."""
    for model, reply in zip(models, replies):
        setattr(model, _ATTRIBUTE, ProxSummary(spark, reply["findings"]))
        if not reply["hasSummary"]:
            # Over Connect, PySpark gives every model one without asking the server.
            vars(model).pop("_summary", None)
        if reply["negativeBinomial"]:
            model.evaluate = _refuse_evaluation
    issue_warnings(models)


def issue_warnings(models: list[Any]) -> None:
    issued: dict[str, type[ProxfitWarning]] = {}
    for model in models:
        summary = ProxSummary.of(model)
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
    caller, level = sys._getframe(1), 1
    while caller.f_back is not None and caller.f_code.co_filename.startswith(_LIBRARIES):
        caller, level = caller.f_back, level + 1
    return level
