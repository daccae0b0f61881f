"""The lookup as a scikit-learn estimator."""

import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import InputError, must_be, one_of
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import INPUTS, PLAIN_INPUTS, SOLE_SHARE
from fishtargets.networks import distribution
from fishtargets.rules.questions import range_warning
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.tables.bundles import open_networks
from fishtargets.tables.formats.files import FilePath

_ALL = (*INPUTS, *PLAIN_INPUTS)


class RatioRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """
    Predicts B_MEY/B_MSY from numbers, never levels, with NaN for unknown.

    It starts from a bundle's lookup. `fit` moves each combination of levels towards the ratios
    seen for it, counting the bundle as `prior_stocks` of them; with infinity it stays the lookup.

    Parameters
    ----------
    inputs : list of str, optional
        The names of the leading columns of X; any further ones are not used. By default they are
        a DataFrame's own, or else in order growth, catchability, capacity, cost, revenue_share,
        price and stock_count. With relative_pressure, current_cost_share, fishery_depletion or
        optimum_cost_share among them, it starts from the realistic network.
    model : {"fox", "schaefer"}
        The growth model.
    bundle : path, optional
        A bundle to use in place of the shipped ones, or "realistic" for that one.
    prior_stocks : float
        How many stocks the bundle's own answer counts as.

    Examples
    --------
    >>> RatioRegressor(prior_stocks=0).fit([[0.2, 0.01]], [1.5]).predict([[0.2, 0.01]]).round(2)
    array([1.5])
    """

    def __init__(
        self,
        *,
        inputs: Sequence[str] | None = None,
        model: str = "fox",
        bundle: FilePath | None = None,
        prior_stocks: float = 30.0,
    ) -> None:
        self.inputs = inputs
        self.model = model
        self.bundle = bundle
        self.prior_stocks = prior_stocks

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.positive_only = True
        tags.regressor_tags.poor_score = True  # On data that is not about fisheries.
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """
        Move each combination of levels towards the ratios seen for it.

        Parameters
        ----------
        X : array-like of shape (stocks, inputs)
            Numbers, with NaN for unknown.
        y : array-like of shape (stocks,)
            Each stock's B_MEY/B_MSY.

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
            raise InputError(f"X begins with the columns {columns}, but inputs is {self.inputs_}")
        unique = len(set(self.inputs_))
        if (
            unique < len(self.inputs_)
            or unique > rows.shape[1]
            or (not self.inputs and unique < rows.shape[1])
        ):
            raise InputError(f"X has {rows.shape[1]} feature(s), but the inputs are {self.inputs_}")
        ratios, keys = self._look_up(rows)
        self.cells_, cell, seen = np.unique(keys, return_inverse=True, return_counts=True)
        self.shifts_ = np.bincount(cell, np.asarray(y) - ratios) / (seen + self.prior_stocks)
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """
        Predict B_MEY/B_MSY.

        Parameters
        ----------
        X : array-like of shape (stocks, inputs)
            Numbers, with NaN for unknown.

        Returns
        -------
        numpy.ndarray
            A ratio for each stock.
        """
        check_is_fitted(self)
        rows = validate_data(self, X, reset=False, dtype=float, ensure_all_finite="allow-nan")
        ratios, keys = self._look_up(rows)
        at = np.minimum(np.searchsorted(self.cells_, keys), self.cells_.size - 1)
        predicted: Floats = ratios + np.where(self.cells_[at] == keys, self.shifts_[at], 0)
        return predicted

    def _look_up(self, X: Floats) -> tuple[Floats, Integers]:
        """The bundle's mean for each row, and a number for its combination of levels."""
        check_non_negative(np.nan_to_num(X), type(self).__name__)
        networks, columns = open_networks(self.bundle), dict(zip(self.inputs_, X.T, strict=False))
        plain, blank = bool(columns.keys() & set(PLAIN_INPUTS)), np.full(len(X), np.nan)
        for name, values in columns.items():
            if (values > (most := QUANTITIES[name].maximum)).any():
                raise must_be(name, f"a fraction from 0 to {most:g}", float(np.nanmax(values)))
        share = columns.get("revenue_share", blank)
        sole = (share >= SOLE_SHARE) | (columns.get("stock_count", blank) == 1)
        ratios, keys = np.empty(len(X)), np.empty(len(X), dtype=np.int64)
        for alone in np.unique(sole).tolist():
            rows, surrogate = sole == alone, networks.answering(plain, alone).surrogate(self.model)
            own = {name: values[rows] for name, values in columns.items()}
            if alone:
                own["revenue_share"] = np.ones(rows.sum())
            elif unused := sorted(own.keys() - set(surrogate.structure.inputs)):
                network = f"the {surrogate.structure.name} network"
                warnings.warn(notice("inputs_unused", inputs=unused, network=network), stacklevel=3)
            ratios[rows], cells = _mean_ratios(surrogate, own)
            keys[rows] = 2 * cells + alone
        return ratios, keys


def _mean_ratios(surrogate: Surrogate, columns: dict[str, Floats]) -> tuple[Floats, Integers]:
    levels, structure = surrogate.levels, surrogate.structure
    codes = np.zeros((len(structure.inputs), len(next(iter(columns.values())))), dtype=np.int64)
    for axis, name in enumerate(structure.inputs):
        if (values := columns.get(name)) is not None:
            low, high = levels.ranges[name]
            if (outside := values[(values < low) | (values > high)]).size:
                warnings.warn(range_warning(levels, name, f"{outside[0]:g}"), stacklevel=4)
            codes[axis] = np.where(np.isnan(values), 0, levels.of(name, values) + 1)
    shape = tuple(size + 1 for size in structure.shape)
    keys = np.asarray(np.ravel_multi_index(tuple(codes), shape), dtype=np.int64)
    asked, which = np.unique(keys, return_inverse=True)
    beliefs = [[(), *(((level, 1.0),) for level in range(size))] for size in structure.shape]
    found, _, _ = surrogate.network.posteriors(beliefs, np.array(np.unravel_index(asked, shape)))
    return (distribution.mean(found[:, : distribution.BINS]) / surrogate.ratio_scale)[which], keys
