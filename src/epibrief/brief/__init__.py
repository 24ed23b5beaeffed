"""Chooses the analyses that a file allows, draws them and writes them out."""
