"""Compiles the main kernels into the cache: `python -m tests.warm_up`."""

import warnings

import inahsim

if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore", category=inahsim.InputWarning):
        inahsim.run("fukawa-2012", persons=2000, progress=False)
