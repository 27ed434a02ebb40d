"""Stands in for pyapproxmc, pyunigen and pyganak.

>>> from quadrat.compat import pyapproxmc
>>> counter = pyapproxmc.Counter()
>>> counter.add_clause([1, 2])
>>> counter.count()
(3, 0)
"""

import sys

from quadrat.compat import pyapproxmc, pyganak, pyunigen

__all__ = ["install", "pyapproxmc", "pyganak", "pyunigen"]


def install() -> None:
    """Makes later imports of the three packages give these modules, in this process only."""
    sys.modules.update(pyapproxmc=pyapproxmc, pyganak=pyganak, pyunigen=pyunigen)
