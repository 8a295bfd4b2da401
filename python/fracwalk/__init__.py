"""Time-fractional diffusion, D^α y = A y + source, on any sparse matrix.

>>> import fracwalk
>>> result = fracwalk.solve([[-1.0]], [1.0], alpha=0.5, time=1, method="deterministic")
>>> print(f"{result.values[0]:.6f}")
0.427584
"""

from ._core import version as __version__
from ._fit import Fit, fit
from ._run import Curve, Run, run
from ._solve import FracwalkWarning, Result, UntrustedWarning, solve

__all__ = ["Curve", "Fit", "FracwalkWarning", "Result", "Run", "UntrustedWarning", "__version__",
           "fit", "run", "solve"]
