"""The look of every figure, with nothing set in matplotlib's global state."""

import io
from functools import cache
from pathlib import Path
from typing import Any, Final, Literal

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from inahsim.errors import InputError
from inahsim.figures import palette
from inahsim.figures.font import japanese_font

# The text width of a two-column journal page, in inches.
PAGE_WIDTH: Final = 7.0
DOTS_PER_INCH: Final = 300
FONT_SIZE: Final = 8.5
_SCREEN_DOTS_PER_INCH: Final = 120

# Without a date in the file, the same figure is the same bytes.
_METADATA: Final[dict[str, dict[str, None]]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
FORMATS: Final = tuple(_METADATA)
_WHILE_SAVING: Final[dict[Any, Any]] = {
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "svg.fonttype": "path",  # The reader may have no Japanese font.
    "svg.hashsalt": "inahsim",
    "savefig.bbox": "standard",
}


@cache
def _fonts() -> tuple[tuple[Path, frozenset[str]], ...]:
    """Font files in order of preference, each with the characters that it has."""
    files = (japanese_font(), Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))
    return tuple((file, frozenset(map(chr, FT2Font(str(file)).get_charmap()))) for file in files)


def font_for(text: str, size: float = FONT_SIZE) -> FontProperties:
    """The bundled font that lacks the fewest characters of this text."""
    file, _ = min(_fonts(), key=lambda font: len(set(text) - font[1] - {"\n"}))
    return FontProperties(fname=file, size=size)


class _PlainTextFigure(Figure):
    """Draws all its text in a bundled font, and as typed: `$x$` is no formula."""

    def draw(self, renderer: RendererBase) -> None:
        # Tick labels are made on demand, and copy the look of those that exist.
        for text in self.findobj(Text):
            text.set_fontproperties(font_for(text.get_text(), float(text.get_fontsize())))
            text.set_parse_math(False)
            text.set_usetex(False)
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        """Lets a notebook show the figure, which pyplot knows nothing of."""
        drawn = io.BytesIO()
        self.savefig(drawn, format="png", dpi=_SCREEN_DOTS_PER_INCH)
        return drawn.getvalue()


def new_figure(
    width: float = PAGE_WIDTH,
    height: float = 3.4,
    *,
    layout: Literal["constrained", "none"] = "constrained",
) -> Figure:
    """An empty figure, sized in inches, that can write Japanese. Add axes with `.subplots()`."""
    figure = _PlainTextFigure(figsize=(width, height), facecolor="white")
    figure.set_layout_engine(layout)
    return figure


def style_axes(axes: Axes, grid: Literal["x", "y"] = "y") -> None:
    """Two thin spines, a light grid and small type."""
    axes.set_facecolor("white")
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set(linewidth=0.6, color=palette.INK)
    axes.tick_params(labelsize=FONT_SIZE - 0.5, width=0.6, length=2.5, colors=palette.INK)
    axes.grid(visible=False)
    axes.grid(visible=True, axis=grid, color=palette.GRID, linewidth=0.5)
    axes.set_axisbelow(True)
    for label in (axes.xaxis.label, axes.yaxis.label):
        label.set(fontsize=FONT_SIZE, color=palette.INK)
    axes.title.set(fontsize=FONT_SIZE + 0.5, color=palette.INK)


def line_style(index: int) -> dict[str, Any]:
    """Keywords for `Axes.plot` that tell this line from the others, in greyscale too."""
    return stroke_style(palette.stroke(index))


def stroke_style(look: palette.Stroke) -> dict[str, Any]:
    return {
        "color": look.colour,
        "linestyle": (0, look.dashes) if look.dashes else "-",
        "linewidth": 1.2,
        "marker": look.marker,
        "markersize": 3.0 if look.marker == "D" else 3.6,
        "markeredgewidth": 0.8,
        "markerfacecolor": "white" if look.hollow else look.colour,
    }


def render(figure: Figure, format: str) -> bytes:
    """The content of a file in one of the `FORMATS`."""
    drawn = io.BytesIO()
    with matplotlib.rc_context(_WHILE_SAVING):
        figure.savefig(drawn, format=format, dpi=DOTS_PER_INCH, metadata=_METADATA[format])
    return drawn.getvalue()


def save(figure: Figure, path: str | Path) -> Path:
    """Write a PNG, SVG or PDF file, as the suffix says."""
    path = Path(path)
    format = path.suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise InputError(f"{path}: a figure's name must end in .png, .svg or .pdf")
    content = render(figure, format)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path
