"""report.html: a run's findings, figures, tables and assumptions in one file that works offline."""

from inahsim.report.page import write_report

__all__ = ["write_report"]
