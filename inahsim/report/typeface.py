"""The Japanese characters of a page as a font, for readers whose machine has none."""

import base64
import io
from typing import Final

from inahsim.figures.font import japanese_font

# Kana, kanji and their punctuation start here. Every system has the signs below it.
_FIRST_JAPANESE: Final = 0x2E80


def with_font(page: str) -> str:
    """The page with a font of just its Japanese characters, if it has any."""
    wanted = sorted(code for code in map(ord, set(page)) if code >= _FIRST_JAPANESE)
    if not wanted:
        return page
    source = f"url(data:font/woff;base64,{_subset(wanted)})"
    rule = f'@font-face {{ font-family: "inahsim-japanese"; src: {source}; }}'
    return page.replace("</style>", f"{rule}\n</style>", 1)


def _subset(wanted: list[int]) -> str:
    # Slow to import, and most English pages do without it.
    from fontTools import subset  # type: ignore[import-untyped]

    # The font's names are kept, since they hold its copyright and licence.
    options = subset.Options(hinting=False, layout_features=[], name_IDs=["*"], flavor="woff")
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "vhea", "vmtx"]
    with subset.load_font(str(japanese_font()), options, dontLoadGlyphNames=True) as font:
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=wanted)
        subsetter.subset(font)
        file = io.BytesIO()
        subset.save_font(font, file, options)
    return base64.b64encode(file.getvalue()).decode()
