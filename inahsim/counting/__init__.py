"""Kernels that count a population. Every count is a whole number, and adds over blocks."""
