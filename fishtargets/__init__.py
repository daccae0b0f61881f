"""
Biomass targets for stocks that are caught together.

The public names are those in `__init__.pyi`; the subpackages are private. Each name is imported on
first use, so that a lookup does not wait for pandas or pgmpy.
"""

import re as _re
import sys as _sys
from importlib import import_module as _import_module
from pathlib import Path as _Path

_STUB = _Path(__file__).with_suffix(".pyi").read_text("utf-8")
_HOMES = {name: __name__ + home for home, name in _re.findall(r"from (\.\S+) import (\w+)", _STUB)}
__all__ = sorted(_HOMES)

# The first release's pickles look for InputError there.
_sys.modules["fishtargets.errors"] = _sys.modules[__name__]


class _Home(str):
    """
    The `__module__` of a public name, which a pickle records as this package.

    Setting it to "fishtargets" itself would hide the source from inspect, doctest and typing.
    """

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (__name__,)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    _import_module(_HOMES[name])
    # All that are loaded, as a function's result is of a class that its caller need not name.
    for public, home in _HOMES.items():
        if public not in globals() and (found := getattr(_sys.modules.get(home), public, None)):
            globals()[public] = found
            if callable(found):
                first_line = getattr(found, "__firstlineno__", None)
                found.__module__ = _Home(found.__module__)
                if first_line:  # From Python 3.13, setting a class's module deletes this.
                    found.__firstlineno__ = first_line
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
