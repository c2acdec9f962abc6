"""Imports a PyPSA network, without needing PyPSA."""

from cos_etl.importers.pypsa.read import read_pypsa

__all__ = ["read_pypsa"]
