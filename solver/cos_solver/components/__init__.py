"""Everything but the thermal units, a module for each kind: its input, its equations and its results.

Equation numbers are Liao et al. (2017).
"""
