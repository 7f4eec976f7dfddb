"""The figures of a run, as files for a manuscript or as matplotlib figures."""
