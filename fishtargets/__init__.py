"""
Biomass targets for stocks that are caught together.

The public names are those in `__init__.pyi`; the subpackages are private. Each name is imported on
first use, so that a lookup does not wait for pandas or pgmpy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
