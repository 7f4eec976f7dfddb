"""Advances a population a year at a time. Each event has a file."""
