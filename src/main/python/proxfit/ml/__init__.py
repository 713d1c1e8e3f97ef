"""Estimators that replace PySpark's, and return its own models."""

from proxfit.ml._classification import ProxLinearSVC, ProxLogisticRegression
from proxfit.ml._formula import ProxExport, ProxFormula
from proxfit.ml._regression import (
    ProxGeneralizedLinearRegression,
    ProxLinearRegression,
    ProxPoissonRegression,
)
from proxfit.ml._results import ConvergenceWarning, ProxfitWarning, ProxPath, ProxSummary

__all__ = [
    "ConvergenceWarning",
    "ProxExport",
    "ProxFormula",
    "ProxGeneralizedLinearRegression",
    "ProxLinearRegression",
    "ProxLinearSVC",
    "ProxLogisticRegression",
    "ProxPath",
    "ProxPoissonRegression",
    "ProxSummary",
    "ProxfitWarning",
]
