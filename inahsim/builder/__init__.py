"""Builds a starting population in three steps: growth, history and correction."""
