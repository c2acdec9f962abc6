"""Reads a day's 24 factors from one cell."""

import numpy as np


def daily_factors(text: str | None) -> np.ndarray:
    """Scaled to a mean of 1. Raises ValueError with the cause."""
    try:
        factors = np.array(text.split(), dtype=float) if text else np.ones(24)
    except ValueError:
        raise ValueError("is not a list of numbers; write them as 0.9 0.85 ..., with spaces between") from None
    if len(factors) != 24:
        raise ValueError(f"has {len(factors)} factors, and needs one for each of a day's 24 hours")
    if not (np.isfinite(factors).all() and factors.min() >= 0 and factors.any()):
        raise ValueError("needs factors that are not negative, and not all 0")
    return factors / factors.mean()


def daily_shape(text: str) -> str:
    daily_factors(text)
    return text
