"""The tables that papers print, as CSV, Excel, LaTeX, Word and Markdown."""

from inahsim.export.histories import write_histories
from inahsim.export.paper import export, paper_sheets
from inahsim.export.writing import write_sheets

__all__ = ["export", "paper_sheets", "write_histories", "write_sheets"]
