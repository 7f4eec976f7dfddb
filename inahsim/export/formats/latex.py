"""LaTeX: booktabs tables that break across pages, and a document that holds them."""

import math
import re
from collections.abc import Sequence

from inahsim.export.labels import phrase
from inahsim.export.page import (
    GAP,
    LONGEST_WORD,
    TEXT_WIDTH_PT,
    Part,
    fit_page,
    header_lines,
    text_width,
)
from inahsim.export.paging import body_rows
from inahsim.export.sheet import Column, Sheet, Span, one_line

_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    # Braces keep these from being read as an option of \\ or joined into a ligature.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "–": r"\textendash{}",
    "†": r"\dag{}",
    # The same sign; JIS fonts have only this form of it.
    "～": "〜",
    "×": r"$\times$",
    "±": r"$\pm$",
    "−": "$-$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
}
_LIGATURES = re.compile(r"([-,'])(?=\1)")
_BEYOND_LATIN = re.compile("[^\x00-\u017f]")

# Ems of each gap that its column may use, as the smallest type has wider digits.
_SLACK = 0.3

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage{iftex}
\iftutex\else\usepackage[T1]{fontenc}\usepackage{lmodern}\fi
\usepackage[margin=25mm]{geometry}
\usepackage{array,booktabs,longtable}
"""
_JAPANESE = r"""% Japanese text: lualatex, xelatex, uplatex and pdflatex each have their own way.
\ifluatex\usepackage{luatexja}\fi
\ifxetex
  \usepackage{fontspec}\setmainfont{HaranoAjiMincho-Regular.otf}
  \XeTeXlinebreaklocale ja \XeTeXlinebreakskip=0pt plus 1pt \XeTeXgenerateactualtext=1
\fi
\ifpdftex
  \usepackage{CJKutf8}\tracinglostchars=3
  \AtBeginDocument{\begin{CJK}{UTF8}{min}}\AtEndDocument{\clearpage\end{CJK}}
\fi
"""


def escape(text: object) -> str:
    words = []
    for word in one_line(text).split(" "):
        joint = r"\allowbreak{}" if word.isascii() and text_width(word) > LONGEST_WORD else ""
        words.append(joint.join(_ESCAPES.get(character, character) for character in word))
    return _LIGATURES.sub(r"\1\\kern0pt{}", " ".join(words))


def _figure(text: str) -> str:
    return escape(text).replace("-", "$-$")


def _cell(column: Column, row: int) -> str:
    text = column.text(row)
    figure = escape(text) if isinstance(column.values[row], str) else _figure(text)
    return figure + r"\rlap{$^\dagger$}" * (row in column.marked)


def _box(kind: str, align: str, ems: float, font_size: int) -> str:
    # Points, since the em of small Latin Modern type is wider than its size.
    return rf">{{\{align}\arraybackslash}}{kind}{{{(ems + _SLACK) * font_size:.1f}pt}}"


def _header(part: Part) -> list[str]:
    sheet, stubs = part.sheet, len(part.sheet.stub_headers)

    def cell(span: Span, align: str) -> str:
        ems = part.room(stubs + span.start, span.width)
        text = r"\par ".join(map(escape, header_lines(span.text, ems)))
        box = _box("b", align, ems, part.font_size)
        return rf"\multicolumn{{{span.width}}}{{{box}}}{{{text}}}"

    *groups, names = sheet.header_rows()
    lines = [r"\toprule"]
    for spans in groups:
        lines.append(" & ".join([""] * stubs + [cell(span, "centering") for span in spans]) + r"\\")
        lines += [
            rf"\cmidrule(lr){{{stubs + start + 1}-{stubs + start + width}}}"
            for text, start, width in spans
            if text
        ]
    cells = [
        cell(Span(text, i - stubs, 1), "raggedright") for i, text in enumerate(sheet.stub_headers)
    ]
    for span, column in zip(names, sheet.columns, strict=True):
        cells.append(cell(span, "raggedright" if column.is_text else "raggedleft"))
    return [*lines, " & ".join(cells) + r"\\", r"\midrule"]


def _body(part: Part) -> list[str]:
    sheet, rows = part.sheet, body_rows(part)
    lines = []
    for row, (keys, opens_group, ends_block) in enumerate(rows):
        if opens_group:
            lines.append(r"\noalign{\vskip.5em}")
        cells = [*map(escape, keys), *(_cell(column, row) for column in sheet.columns)]
        intervals = [_figure(column.interval_text(row)) for column in sheet.columns]
        if any(intervals):
            lines.append(" & ".join(cells) + r" \\*")
            cells = [""] * len(keys) + intervals
        may_break = ends_block and row < len(rows) - 1
        lines.append(" & ".join(cells) + (r" \\" if may_break else r" \\*"))
    return lines


def _part(part: Part, lang: str) -> list[str]:
    sheet, size = part.sheet, part.font_size
    is_text = [True] * len(sheet.stub_headers) + [column.is_text for column in sheet.columns]
    boxes = [
        _box("p", "raggedright" if text else "raggedleft", width, size)
        for text, width in zip(is_text, part.widths, strict=True)
    ]
    padding = (GAP - _SLACK) * size / 2
    again = rf"\caption[]{{{escape(phrase('continued', lang, title=sheet.title))}}}\\"
    name = re.sub(r"[^A-Za-z0-9]+", "-", sheet.name)
    caption = rf"\caption{{{escape(sheet.title)}}}\label{{tab:{name}}}\\"
    foot, note_lines = [r"\bottomrule"], 0
    if sheet.note:
        # The note may be wider than a narrow table without stretching it.
        width = max(part.room(0, len(boxes)) * size, TEXT_WIDTH_PT / 2)
        note_lines = math.ceil(text_width(sheet.note) * size / width)
        note = rf"\parbox[t]{{{width:.1f}pt}}{{\raggedright\strut {escape(sheet.note)}}}"
        foot.append(r"\noalign{\vskip2pt}")
        foot.append(rf"\multicolumn{{{len(boxes)}}}{{c}}{{\makebox[0pt]{{{note}}}}}\\")
    return [
        r"\begingroup" + r"\addtocounter{table}{-1}" * part.continued,
        rf"\fontsize{{{size}}}{{{size * 1.25:g}}}\selectfont",
        rf"\setlength{{\tabcolsep}}{{{padding:g}pt}}\setlength{{\LTcapwidth}}{{\linewidth}}",
        rf"\begin{{longtable}}{{{''.join(boxes)}}}",
        again if part.continued else caption,
        *_header(part),
        r"\endfirsthead",
        again,
        *_header(part),
        r"\endhead",
        r"\bottomrule",
        # Unless every page keeps room for the last foot, the last rows can lose their header.
        rf"\noalign{{\vskip{note_lines + 2}\baselineskip}}",
        r"\endfoot",
        *foot,
        r"\endlastfoot",
        *_body(part),
        r"\end{longtable}",
        r"\endgroup",
    ]


def fragment(sheet: Sheet, lang: str) -> str:
    r"""One table, to `\input` into a manuscript."""
    lines = [r"% Needs \usepackage{array,booktabs,longtable}."]
    for part in fit_page(sheet):
        lines += _part(part, lang)
    return "\n".join(lines) + "\n"


def render(sheets: Sequence[Sheet], lang: str) -> str:
    """A whole document."""
    tables = "\n".join(fragment(sheet, lang) for sheet in sheets)
    preamble = _PREAMBLE
    if lang == "ja" or _BEYOND_LATIN.search(tables):
        preamble = f"% !TEX program = lualatex\n{preamble}{_JAPANESE}"
    preamble += f"\\renewcommand{{\\tablename}}{{{phrase('table', lang)}}}\n"
    return f"{preamble}\\begin{{document}}\n\n{tables}\n\\end{{document}}\n"
