"""The lookup as a scikit-learn estimator."""

import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.errors import bad_input, must_be, one_of
from fishtargets.base.vocabulary import INPUTS, REALISTIC_ONLY
from fishtargets.networks.structure import REALISTIC
from fishtargets.rules.many_lookups import mean_outcomes
from fishtargets.tables.bundles import open_networks, steady_networks
from fishtargets.tables.formats.files import FilePath

_ALL = (*INPUTS, *REALISTIC_ONLY, "max_age")


class RatioRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """
    Predicts B_MEY/B_MSY, or another outcome, from numbers, never levels, with NaN for unknown.

    It starts from a bundle's lookup. `fit` moves each combination of levels towards the values
    seen for it, counting the bundle as `prior_stocks` of them; with infinity it stays the lookup.

    Parameters
    ----------
    inputs : list of str, optional
        The names of the leading columns of X; any further ones are not used. By default they are
        a DataFrame's own, or else in order growth, catchability, capacity, cost, revenue_share,
        price and stock_count. With any input of `lookup` up to effort_trend among them, it starts
        from the realistic network. Give status as B/B_MSY, trend and effort_trend as today's figure
        over that of five years ago, resilience as steepness, and max_age in years.
    model : {"fox", "schaefer"}
        The growth model.
    bundle : path, optional
        A bundle to use in place of the shipped ones, or "realistic" for that one.
    prior_stocks : float
        How many stocks the bundle's own answer counts as.
    outcome : {"ratio", "depletion", "f_ratio", "effort"}
        What to predict: B_MEY/B_MSY, B_MEY/B0, F_MEY/F_MSY, or the fishery's best effort over
        today's. The last two need the realistic network.

    Examples
    --------
    >>> RatioRegressor(prior_stocks=0).fit([[0.2, 0.01]], [1.5]).predict([[0.2, 0.01]]).round(2)
    array([1.5])
    """

    # False in one that the first release fitted, whose shifts are all from the report's network.
    _sole_apart = True
    # True in one whose shifts and keys are from the realistic network of earlier releases.
    _steady = False

    def __init__(
        self,
        *,
        inputs: Sequence[str] | None = None,
        model: str = "fox",
        bundle: FilePath | None = None,
        prior_stocks: float = 30.0,
        outcome: str = "ratio",
    ) -> None:
        self.inputs = inputs
        self.model = model
        self.bundle = bundle
        self.prior_stocks = prior_stocks
        self.outcome = outcome

    def __setstate__(self, state: dict[str, Any]) -> None:
        # `outcome` came with the present realistic network, so its absence dates a pickle.
        if "outcome" not in state:
            state = state | {"outcome": "ratio"} | ({"_steady": True} if "cells_" in state else {})
        super().__setstate__(state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.positive_only = True
        tags.regressor_tags.poor_score = True  # On data that is not about fisheries.
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """
        Move each combination of levels towards the values seen for it.

        Parameters
        ----------
        X : array-like of shape (stocks, inputs)
            Numbers, with NaN for unknown.
        y : array-like of shape (stocks,)
            Each stock's B_MEY/B_MSY, or other `outcome`.

        Returns
        -------
        RatioRegressor
            This estimator.
        """
        rows, y = validate_data(
            self, X, y, dtype=float, y_numeric=True, ensure_all_finite="allow-nan"
        )
        if not self.prior_stocks >= 0:
            raise must_be("prior_stocks", "0 or more", self.prior_stocks)
        named: Any = self.inputs or getattr(self, "feature_names_in_", INPUTS[: rows.shape[1]])
        self.inputs_ = [one_of("an input", name, _ALL) for name in named]
        columns = list(getattr(self, "feature_names_in_", ()))[: len(self.inputs_)]
        if set(columns) & set(_ALL) and columns != self.inputs_:
            text = f"X begins with the columns {columns}, but inputs is {self.inputs_}"
            raise bad_input("inputs_mismatch", text, columns=columns, inputs=self.inputs_)
        unique, width = len(set(self.inputs_)), rows.shape[1]
        if unique < len(self.inputs_) or unique > width or (not self.inputs and unique < width):
            text = f"X has {width} feature(s), but the inputs are {self.inputs_}"
            raise bad_input("inputs_mismatch", text, features=width, inputs=self.inputs_)
        for earlier in ("_sole_apart", "_steady"):
            self.__dict__.pop(earlier, None)
        means, keys = self._look_up(rows)
        self.cells_, cell, seen = np.unique(keys, return_inverse=True, return_counts=True)
        self.shifts_ = np.bincount(cell, np.asarray(y) - means) / (seen + self.prior_stocks)
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """
        Predict B_MEY/B_MSY, or the other `outcome`.

        Parameters
        ----------
        X : array-like of shape (stocks, inputs)
            Numbers, with NaN for unknown.

        Returns
        -------
        numpy.ndarray
            A value for each stock.
        """
        check_is_fitted(self)
        rows = validate_data(self, X, reset=False, dtype=float, ensure_all_finite="allow-nan")
        means, keys = self._look_up(rows)
        at = np.minimum(np.searchsorted(self.cells_, keys), self.cells_.size - 1)
        predicted: Floats = means + np.where(self.cells_[at] == keys, self.shifts_[at], 0)
        return predicted

    def _look_up(self, X: Floats) -> tuple[Floats, Integers]:
        """The bundle's mean for each row, and a number for its combination of levels."""
        check_non_negative(np.nan_to_num(X), type(self).__name__)
        columns = dict(zip(self.inputs_, X.T, strict=False))
        networks = (steady_networks if self._steady else open_networks)(self.bundle)
        outcome = one_of("outcome", self.outcome, REALISTIC.outcomes)
        means, keys, cautions = mean_outcomes(
            networks, self.model, columns, outcome, self._sole_apart
        )
        for caution in cautions:
            warnings.warn(caution, stacklevel=3)
        return means, keys
