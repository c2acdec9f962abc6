"""The kinds of array. They are indexed [item, hour] or [item, period] unless a comment says otherwise."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def no_rows() -> Floats:
    """An array by item and hour that has no items, and so suits any hours."""
    return np.zeros((0, 0))
