"""The tables that papers print, as CSV, Excel, LaTeX, Word and Markdown."""

from inahsim.export.writing import write_sheets

__all__ = ["write_sheets"]
