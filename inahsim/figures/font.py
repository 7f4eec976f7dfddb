"""Where the Japanese font is."""

import importlib.util
from pathlib import Path


def japanese_font() -> Path:
    """IPAexGothic, from the matplotlib-fontja package."""
    # Importing the package would change the font of every figure in the user's process.
    package = importlib.util.find_spec("matplotlib_fontja")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("matplotlib-fontja is missing: install inahsim again")
    return Path(package.origin).parent / "fonts" / "ipaexg.ttf"
