"""The classifiers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pyspark import keyword_only
from pyspark.ml.classification import (
    LinearSVC,
    LinearSVCModel,
    LogisticRegression,
    LogisticRegressionModel,
)

from proxfit.ml._estimator import ProxEstimator
from proxfit.ml._params import (
    ProxLinearSVCKeywords,
    ProxLinearSVCParams,
    ProxLogisticRegressionKeywords,
    ProxLogisticRegressionParams,
)

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class LogisticKeywords(ProxLogisticRegressionKeywords, total=False):
    initialModel: LogisticRegressionModel | None


class ProxLogisticRegression(
    ProxLogisticRegressionParams, ProxEstimator[LogisticRegressionModel], LogisticRegression
):
    """Binomial and multinomial logistic regression. Bounds on intercepts are refused."""

    def __init__(self, **keywords: Unpack[LogisticKeywords]) -> None:
        super().__init__(**keywords)

    @keyword_only
    def setParams(self, **keywords: Unpack[LogisticKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)

    def _set_keywords(self, keywords: Mapping[str, Any]) -> Self:
        super()._set_keywords(keywords)
        self._checkThresholdConsistency()
        return self

    def setInitialModel(self, model: LogisticRegressionModel) -> Self:
        """The same as :meth:`setWarmStart`."""
        return self.setWarmStart(model)


class ProxLinearSVC(ProxLinearSVCParams, ProxEstimator[LinearSVCModel], LinearSVC):
    """A linear support vector machine."""

    def __init__(self, **keywords: Unpack[ProxLinearSVCKeywords]) -> None:
        super().__init__(**keywords)

    @keyword_only
    def setParams(self, **keywords: Unpack[ProxLinearSVCKeywords]) -> Self:
        """Sets the parameters that are named."""
        return self._set_keywords(keywords)
