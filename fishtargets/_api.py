"""Where the first release kept its public names, and so where its pickles look for them."""

import sys
from typing import Any

import fishtargets
from fishtargets.commands import estimator

for _module in ("advise", "catch_limit", "choke", "estimator", "inspection", "lookup", "simulate"):
    sys.modules[f"{__name__}.{_module}"] = sys.modules[__name__]


class RatioRegressor(estimator.RatioRegressor):
    """It becomes today's estimator as it is loaded."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "cells_" in state:
            # It had only the report's network, and its keys had no last bit for a sole stock.
            state |= {"cells_": 2 * state["cells_"], "_sole_apart": False}
        self.__class__ = fishtargets.RatioRegressor
        self.__setstate__(state)


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    return getattr(fishtargets, name)
