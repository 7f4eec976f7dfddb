"""A Word document of ruled tables whose headers repeat on every page."""

import datetime
import io
from collections.abc import Sequence
from xml.sax.saxutils import escape

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from inahsim.export.labels import phrase
from inahsim.export.page import (
    FONT_SIZES_PT,
    GAP,
    Part,
    fit_page,
    header_lines,
)
from inahsim.export.paging import body_rows
from inahsim.export.sheet import Column, Sheet, one_line

_LATIN_FONT, _JAPANESE_FONT = "Times New Roman", "MS Mincho"
_TWIPS_PER_POINT = 20
# Rules, in eighths of a point.
_HEAVY, _LIGHT = 8, 4
# Cells keep most of the gap between columns for their text, in case a wider font stands in.
_CELL_MARGIN = 20
_RULE_INSET = 60


def _set_up(document: Document) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(25)
    about = document.core_properties
    about.author = about.comments = ""
    about.created = about.modified = datetime.datetime.now(datetime.UTC)
    normal = document.styles["Normal"]
    normal.font.name = _LATIN_FONT
    normal.element.rPr.rFonts.set(qn("w:eastAsia"), _JAPANESE_FONT)
    normal.element.rPr.append(parse_xml(f'<w:lang {nsdecls("w")} w:eastAsia="ja-JP"/>'))
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(0), 1.0
    caption = document.styles["Caption"]
    caption.font.size, caption.font.color.rgb = Pt(10), RGBColor(0, 0, 0)
    caption.paragraph_format.space_before, caption.paragraph_format.space_after = Pt(18), Pt(4)
    caption.paragraph_format.keep_with_next = True
    for size in FONT_SIZES_PT:
        style = document.styles.add_style(f"Table{size}", WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, style.font.size = normal, Pt(size)
        style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(1)


def _cell(
    part: Part,
    first: int,
    lines: Sequence[str],
    align: str,
    *,
    count: int = 1,
    top: int = 0,
    bottom: int = 0,
    header: bool = False,
    stay: bool = True,
) -> str:
    """A cell as XML. Setting thousands of cells through python-docx's objects takes minutes."""
    rules = "".join(
        f'<w:{side} w:val="single" w:sz="{weight}" w:space="0" w:color="000000"/>'
        for side, weight in (("top", top), ("bottom", bottom))
        if weight
    )
    # A rule under the paragraph, not the cell, leaves a gap between neighbouring groups.
    underline = (align == "center" and any(lines)) * (
        f'<w:pBdr><w:bottom w:val="single" w:sz="{_LIGHT}" w:space="1" w:color="000000"/></w:pBdr>'
        f'<w:ind w:left="{_RULE_INSET}"/>'
    )
    text = "<w:br/>".join(
        f'<w:t xml:space="preserve">{escape(one_line(line))}</w:t>' for line in lines if line
    )
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{sum(_twips(part)[first : first + count])}" w:type="dxa"/>'
        f'<w:gridSpan w:val="{count}"/><w:tcBorders>{rules}</w:tcBorders>'
        f'<w:vAlign w:val="{"bottom" if header else "top"}"/></w:tcPr>'
        f'<w:p><w:pPr><w:pStyle w:val="Table{part.font_size}"/>{"<w:keepNext/>" * stay}'
        f'{underline}<w:jc w:val="{align}"/></w:pPr><w:r>{text}</w:r></w:p></w:tc>'
    )


def _twips(part: Part) -> list[int]:
    return [int((width + GAP) * part.font_size * _TWIPS_PER_POINT) for width in part.widths]


def _row(cells: Sequence[str], *, header: bool = False) -> str:
    return (
        f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * header}</w:trPr>{''.join(cells)}</w:tr>"
    )


def _align(column: Column) -> str:
    return "left" if column.is_text else "right"


def _header_rows(part: Part) -> list[str]:
    sheet, stubs = part.sheet, len(part.sheet.stub_headers)
    levels, rows = sheet.header_rows(), []
    for level, spans in enumerate(levels):
        top, last = _HEAVY * (level == 0), level == len(levels) - 1
        cells = [
            _cell(part, i, [text * last], "left", top=top, bottom=_LIGHT * last, header=True)
            for i, text in enumerate(sheet.stub_headers)
        ]
        for text, start, count in spans:
            align = _align(sheet.columns[start]) if last else "center"
            rule = _LIGHT * last
            first = stubs + start
            lines = header_lines(text, part.room(first, count))
            cells.append(
                _cell(part, first, lines, align, count=count, top=top, bottom=rule, header=True)
            )
        rows.append(_row(cells, header=True))
    return rows


def _body_rows(part: Part) -> list[str]:
    sheet, rows = part.sheet, []
    aligns = ["left"] * len(sheet.stub_headers) + [_align(column) for column in sheet.columns]
    for row, (keys, _, ends_block) in enumerate(body_rows(part)):
        last = row == len(sheet.stub) - 1
        stay = bool(sheet.note) if last else not ends_block
        contents = [[key] for key in keys]
        for column in sheet.columns:
            figure = column.text(row) + "†" * (row in column.marked)
            contents.append([figure, column.interval_text(row)])
        cells = [
            _cell(part, i, lines, aligns[i], bottom=_HEAVY * last, stay=stay)
            for i, lines in enumerate(contents)
        ]
        rows.append(_row(cells))
    return rows


def _table(part: Part) -> str:
    twips = _twips(part)
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar><w:left w:w="{_CELL_MARGIN}" w:type="dxa"/>'
        f'<w:right w:w="{_CELL_MARGIN}" w:type="dxa"/></w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(_header_rows(part) + _body_rows(part))}</w:tbl>"
    )


def render(sheets: Sequence[Sheet], lang: str) -> bytes:
    document = docx.Document()
    _set_up(document)
    for number, sheet in enumerate(sheets, 1):
        for part in fit_page(sheet):
            title = phrase("continued", lang, title=sheet.title) if part.continued else sheet.title
            text = phrase("caption", lang, number=number, title=one_line(title))
            caption = document.add_paragraph(text, "Caption")
            caption._p.addnext(parse_xml(_table(part)))
        document.add_paragraph(one_line(sheet.note), f"Table{FONT_SIZES_PT[1]}")
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()
