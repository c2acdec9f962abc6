"""Capital costs as yearly ones."""


def annuity_share(rate: float, lifetime_years: float) -> float:
    return rate / (1 - (1 + rate) ** -lifetime_years) if rate > 1e-9 else 1 / lifetime_years
