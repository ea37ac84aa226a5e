"""Bayesian spectra and change points of time series, through the ``sde`` tool.

>>> result = sdecluster.fit(x, rate=200)
>>> result.peaks
"""

from ._errors import SdeError, SdeWarning, ToolNotFoundError
from ._fit import fit, resume
from ._load import load
from ._many import Results
from ._result import Result

__all__ = ["Result", "Results", "SdeError", "SdeWarning", "ToolNotFoundError", "fit", "load", "resume"]
