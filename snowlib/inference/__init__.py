"""Fits and their uncertainty: standard errors, model choice, resampling and intervals."""
