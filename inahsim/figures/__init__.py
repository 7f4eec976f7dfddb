"""The figures of a run, as files for a manuscript or as matplotlib figures."""

from inahsim.figures.publishing import family_figure, make_figures, write_figures

__all__ = ["family_figure", "make_figures", "write_figures"]
