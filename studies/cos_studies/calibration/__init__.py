"""Fitting a case's operating rules to its published statistics."""
