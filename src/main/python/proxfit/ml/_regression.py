"""The regressions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyspark import keyword_only
from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.regression import (
    GeneralizedLinearRegression,
    GeneralizedLinearRegressionModel,
    LinearRegression,
    LinearRegressionModel,
)
from pyspark.sql import DataFrame

from proxfit.ml._estimator import Keywords, ProxEstimator
from proxfit.ml._param import declare, given

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class LinearKeywords(Keywords, total=False):
    elasticNetParam: float
    standardization: bool
    solver: str
    loss: str
    epsilon: float
    maxBlockSizeInMB: float
    huberDelta: float | None


class ProxLinearRegression(ProxEstimator[LinearRegressionModel], LinearRegression):
    """Least squares. As in MLlib, the L2 part of regParam is divided by the label's deviation."""

    _java_class = "io.proxfit.ml.ProxLinearRegression"
    _remote_class = "Linear"

    huberDelta: Param[float] = declare(
        "huberDelta",
        "use the Huber loss that turns linear at this residual",
        TypeConverters.toFloat,
    )

    def __init__(self, **keywords: Unpack[LinearKeywords]) -> None:
        super().__init__(**keywords)

    @keyword_only
    def setParams(self, **keywords: Unpack[LinearKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)

    def setHuberDelta(self, value: float) -> Self:
        return self._set(huberDelta=value)

    def getHuberDelta(self) -> float | None:
        return given(self, self.huberDelta)

    def fitTargets(self, dataset: DataFrame, *labelCols: str) -> list[LinearRegressionModel]:
        """Fits several label columns together, as the nuclear norm needs: a model for each."""
        return self._call(dataset, labelCols=TypeConverters.toListString(labelCols))[0]


class PoissonKeywords(Keywords, total=False):
    family: str
    link: str | None
    solver: str
    linkPredictionCol: str | None
    variancePower: float
    linkPower: float | None
    standardization: bool


class ProxPoissonRegression(
    ProxEstimator[GeneralizedLinearRegressionModel], GeneralizedLinearRegression
):
    """Poisson regression with the log link, on any number of features."""

    _java_class = "io.proxfit.ml.ProxPoissonRegression"
    _remote_class = "Poisson"

    standardization: Param[bool] = declare(
        "standardization",
        "whether penalties apply to standardised features",
        TypeConverters.toBoolean,
    )

    def __init__(self, **keywords: Unpack[PoissonKeywords]) -> None:
        super().__init__(**keywords)
        self._setDefault(family="poisson")

    @keyword_only
    def setParams(self, **keywords: Unpack[PoissonKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)

    def getOffsetCol(self) -> str | None:  # type: ignore[override]
        return given(self, self.offsetCol)

    def setStandardization(self, value: bool) -> Self:
        return self._set(standardization=value)

    def getStandardization(self) -> bool:
        """False if not set, as in MLlib's Poisson regression."""
        return self.isDefined(self.standardization) and self.getOrDefault(self.standardization)


class GeneralizedKeywords(PoissonKeywords, total=False):
    negativeBinomial: bool | None
    dispersion: float | None


class ProxGeneralizedLinearRegression(
    ProxEstimator[GeneralizedLinearRegressionModel], GeneralizedLinearRegression
):
    """Every family and link, on any number of features. One that is not convex runs on MLlib."""

    _java_class = "io.proxfit.ml.ProxGeneralizedLinearRegression"
    _remote_class = "Generalized"

    standardization: Param[bool] = declare(
        "standardization",
        "whether penalties apply to standardised features; if not set, only for least squares",
        TypeConverters.toBoolean,
    )
    negativeBinomial: Param[bool] = declare(
        "negativeBinomial",
        "whether the counts of the poisson family are negative binomial",
        TypeConverters.toBoolean,
    )
    dispersion: Param[float] = declare(
        "dispersion",
        "that of the negative binomial counts; estimated if not set",
        TypeConverters.toFloat,
    )

    def __init__(self, **keywords: Unpack[GeneralizedKeywords]) -> None:
        super().__init__(**keywords)

    @keyword_only
    def setParams(self, **keywords: Unpack[GeneralizedKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)

    def getOffsetCol(self) -> str | None:  # type: ignore[override]
        return given(self, self.offsetCol)

    def setStandardization(self, value: bool) -> Self:
        return self._set(standardization=value)

    def getStandardization(self) -> bool | None:
        return given(self, self.standardization)

    def setNegativeBinomial(self, value: bool) -> Self:
        return self._set(negativeBinomial=value)

    def getNegativeBinomial(self) -> bool | None:
        return given(self, self.negativeBinomial)

    def setDispersion(self, value: float) -> Self:
        return self._set(dispersion=value)

    def getDispersion(self) -> float | None:
        return given(self, self.dispersion)
