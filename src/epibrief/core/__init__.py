"""Distributions, presets, results and errors. Knows nothing of files of cases or plots."""
