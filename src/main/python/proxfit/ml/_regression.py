"""The regressions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyspark import keyword_only
from pyspark.ml.param import TypeConverters
from pyspark.ml.regression import (
    GeneralizedLinearRegression,
    GeneralizedLinearRegressionModel,
    LinearRegression,
    LinearRegressionModel,
)
from pyspark.sql import DataFrame

from proxfit.ml._estimator import ProxEstimator
from proxfit.ml._param import given
from proxfit.ml._params import (
    ProxGeneralizedLinearRegressionKeywords,
    ProxGeneralizedLinearRegressionParams,
    ProxLinearRegressionKeywords,
    ProxLinearRegressionParams,
    ProxPoissonRegressionKeywords,
    ProxPoissonRegressionParams,
)

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class ProxLinearRegression(
    ProxLinearRegressionParams, ProxEstimator[LinearRegressionModel], LinearRegression
):
    """Least squares. As in MLlib, the L2 part of regParam is divided by the label's deviation."""

    def __init__(self, **keywords: Unpack[ProxLinearRegressionKeywords]) -> None:
        super().__init__(**keywords)

    @keyword_only
    def setParams(self, **keywords: Unpack[ProxLinearRegressionKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)

    def fitTargets(self, dataset: DataFrame, *labelCols: str) -> list[LinearRegressionModel]:
        """Fits several label columns together, as the nuclear norm needs: a model for each."""
        return self._call(dataset, labelCols=TypeConverters.toListString(labelCols))[0]


class ProxPoissonRegression(
    ProxPoissonRegressionParams,
    ProxEstimator[GeneralizedLinearRegressionModel],
    GeneralizedLinearRegression,
):
    """Poisson regression with the log link, on any number of features."""

    def __init__(self, **keywords: Unpack[ProxPoissonRegressionKeywords]) -> None:
        super().__init__(**keywords)
        self._setDefault(family="poisson")

    @keyword_only
    def setParams(self, **keywords: Unpack[ProxPoissonRegressionKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)

    def getOffsetCol(self) -> str | None:  # type: ignore[override]
        return given(self, self.offsetCol)

    def getStandardization(self) -> bool:
        """False if not set, as in MLlib's Poisson regression."""
        return self.isDefined(self.standardization) and self.getOrDefault(self.standardization)


class ProxGeneralizedLinearRegression(
    ProxGeneralizedLinearRegressionParams,
    ProxEstimator[GeneralizedLinearRegressionModel],
    GeneralizedLinearRegression,
):
    """Every family and link, on any number of features. One that is not convex runs on MLlib."""

    def __init__(self, **keywords: Unpack[ProxGeneralizedLinearRegressionKeywords]) -> None:
        super().__init__(**keywords)

    @keyword_only
    def setParams(self, **keywords: Unpack[ProxGeneralizedLinearRegressionKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)

    def getOffsetCol(self) -> str | None:  # type: ignore[override]
        return given(self, self.offsetCol)
