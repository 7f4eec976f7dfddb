"""The figures of a run, as files for a manuscript or as matplotlib figures."""

from inahsim.figures.publishing import make_figures, write_figures

__all__ = ["make_figures", "write_figures"]
