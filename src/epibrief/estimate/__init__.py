"""Data in, parameters with uncertainty out."""
