"""Is this point in the convex hull of these points? Fast answers with proofs, in any dimension.

>>> import hullbench
>>> hull = hullbench.Hull([[0, 0], [4, 0], [0, 4]])
>>> hull.contains([[1, 1], [3, 3]])
array([ True, False])
"""

from ._chunked import ChunkedHull
from ._core import __version__
from ._hull import Hull
from ._results import Crossings, Ends, Facets, PrecisionWarning, Projections, UndecidedError, Verdicts

__all__ = [
    "ChunkedHull",
    "Crossings",
    "Ends",
    "Facets",
    "Hull",
    "PrecisionWarning",
    "Projections",
    "UndecidedError",
    "Verdicts",
    "__version__",
]
