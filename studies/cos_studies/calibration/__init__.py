"""Fitting a case's operating rules to its published statistics and hourly measurements."""
