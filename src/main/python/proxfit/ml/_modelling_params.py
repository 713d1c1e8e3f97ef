"""The parameters that ask for standard errors, choose a model, and name features."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict, Union

from pyspark.ml.param import Param, Params, TypeConverters

from proxfit.ml._param import Numbers, declare, given

if TYPE_CHECKING:
    from typing_extensions import Self

ByName = Union[Mapping[str, float], Sequence[str]]


def _entries(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}={float(number)}" for name, number in value.items()]
    return TypeConverters.toListString(value)


class ModellingKeywords(TypedDict, total=False):
    standardErrors: str | None
    weightKind: str | None
    classWeight: str | None
    foldCol: str | None
    groupCol: str | None
    validationIndicatorCol: str | None
    chooseBy: str | None
    oneStandardError: bool | None
    l1Shares: Numbers[float] | None
    penaltyFactorsByName: ByName | None
    lowerBoundsByName: ByName | None
    upperBoundsByName: ByName | None


class ModellingParams(Params):
    """Each is the twin of a parameter of ``io.proxfit.ml.ModellingParams``."""

    standardErrors: Param[str] = declare(
        "standardErrors", "model, robust or cluster:COLUMN", TypeConverters.toString
    )
    weightKind: Param[str] = declare(
        "weightKind",
        "what weightCol means for standardErrors: precision, frequency or sampling",
        TypeConverters.toString,
    )
    classWeight: Param[str] = declare(
        "classWeight", "balanced gives every class the same total weight", TypeConverters.toString
    )
    foldCol: Param[str] = declare(
        "foldCol", "the column whose values are the folds of fitPath", TypeConverters.toString
    )
    groupCol: Param[str] = declare(
        "groupCol",
        "the column whose rows of one value stay in one fold of fitPath",
        TypeConverters.toString,
    )
    validationIndicatorCol: Param[str] = declare(
        "validationIndicatorCol",
        "the Boolean column of the rows on which fitPath chooses, in place of folds",
        TypeConverters.toString,
    )
    chooseBy: Param[str] = declare(
        "chooseBy", "deviance, loss or auc, for fitPath", TypeConverters.toString
    )
    oneStandardError: Param[bool] = declare(
        "oneStandardError",
        "have fitPath choose the strongest penalty within a standard error of the best",
        TypeConverters.toBoolean,
    )
    l1Shares: Param[list[float]] = declare(
        "l1Shares",
        "the parts of L1 in the strength, for each of which fitPath fits a path",
        TypeConverters.toListFloat,
    )
    penaltyFactorsByName: Param[list[str]] = declare(
        "penaltyFactorsByName", "penaltyFactors by the names of features, such as age=0", _entries
    )
    lowerBoundsByName: Param[list[str]] = declare(
        "lowerBoundsByName", "lowerBounds by the names of features, such as age=0", _entries
    )
    upperBoundsByName: Param[list[str]] = declare(
        "upperBoundsByName", "upperBounds by the names of features, such as age=0", _entries
    )

    def setStandardErrors(self, value: str) -> Self:
        return self._set(standardErrors=value)

    def getStandardErrors(self) -> str | None:
        return given(self, self.standardErrors)

    def setWeightKind(self, value: str) -> Self:
        return self._set(weightKind=value)

    def getWeightKind(self) -> str | None:
        return given(self, self.weightKind)

    def setClassWeight(self, value: str) -> Self:
        return self._set(classWeight=value)

    def getClassWeight(self) -> str | None:
        return given(self, self.classWeight)

    def setFoldCol(self, value: str) -> Self:
        return self._set(foldCol=value)

    def getFoldCol(self) -> str | None:
        return given(self, self.foldCol)

    def setGroupCol(self, value: str) -> Self:
        return self._set(groupCol=value)

    def getGroupCol(self) -> str | None:
        return given(self, self.groupCol)

    def setValidationIndicatorCol(self, value: str) -> Self:
        return self._set(validationIndicatorCol=value)

    def getValidationIndicatorCol(self) -> str | None:
        return given(self, self.validationIndicatorCol)

    def setChooseBy(self, value: str) -> Self:
        return self._set(chooseBy=value)

    def getChooseBy(self) -> str | None:
        return given(self, self.chooseBy)

    def setOneStandardError(self, value: bool) -> Self:
        return self._set(oneStandardError=value)

    def getOneStandardError(self) -> bool | None:
        return given(self, self.oneStandardError)

    def setL1Shares(self, value: Numbers[float]) -> Self:
        return self._set(l1Shares=value)

    def getL1Shares(self) -> list[float] | None:
        return given(self, self.l1Shares)

    def setPenaltyFactorsByName(self, value: ByName) -> Self:
        return self._set(penaltyFactorsByName=value)

    def getPenaltyFactorsByName(self) -> list[str] | None:
        return given(self, self.penaltyFactorsByName)

    def setLowerBoundsByName(self, value: ByName) -> Self:
        return self._set(lowerBoundsByName=value)

    def getLowerBoundsByName(self) -> list[str] | None:
        return given(self, self.lowerBoundsByName)

    def setUpperBoundsByName(self, value: ByName) -> Self:
        return self._set(upperBoundsByName=value)

    def getUpperBoundsByName(self) -> list[str] | None:
        return given(self, self.upperBoundsByName)
