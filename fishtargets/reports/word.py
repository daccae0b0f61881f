"""A result's report as a Word document, to edit."""

import io
import zipfile
from pathlib import Path
from typing import Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt

from fishtargets.base.wording import printable
from fishtargets.reports.headings import settings_in_words
from fishtargets.reports.html import saved
from fishtargets.reports.result import Outline, Part, Result, TextTable
from fishtargets.tables.formats.files import cannot

_MAKER = "fishtargets"
# The text fits within both A4 and Letter.
_PAGE, _MARGIN, _PLOT_WIDTH = (Mm(210), Mm(297)), Mm(17), Mm(155)
_MOST_ROWS_KEPT_TOGETHER = 40


def refuse_to_replace_edited(path: Path) -> None:
    """A word processor rewrites the zip, and so drops the comment that marks it as untouched."""
    if not path.is_file():
        return
    try:
        with zipfile.ZipFile(path) as archive:
            ours = archive.comment == _MAKER.encode()
    except (OSError, zipfile.BadZipFile):
        ours = False
    if not ours:
        raise cannot("write", path, "it may hold your edits. Choose another name")


def result_docx(result: Result, outline: Outline) -> bytes:
    document = _new_document(outline)
    if not outline.placed_warnings:
        for warning in result.warnings:
            _labelled(document, "Warning", warning)
    for part in outline.parts:
        if not part.terminal_only:
            _add_part(document, part)
    said = [*outline.assumptions, *result.notes]
    _add_part(document, Part("Assumptions and notes", bullets=said))
    _add_part(document, Part("To reproduce this", topics=settings_in_words(result.provenance)))
    document.save(stream := io.BytesIO())
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = _MAKER.encode()
    return stream.getvalue()


def _text(words: str) -> str:
    """XML can hold neither control characters nor half of a surrogate pair."""
    return printable(words).encode(errors="replace").decode().translate({0xFFFE: 63, 0xFFFF: 63})


def _new_document(outline: Outline) -> Any:
    document = Document()
    document.core_properties.title = _text(outline.title)[:250]
    document.core_properties.author, document.core_properties.comments = _MAKER, ""
    normal = document.styles["Normal"]
    normal.font.name, normal.font.size = "Calibri", Pt(10)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(5), 1
    document.styles["Title"].font.size = Pt(20)
    document.styles["Title"].paragraph_format.space_after = Pt(4)
    [section] = document.sections
    section.page_width, section.page_height = _PAGE
    section.left_margin = section.right_margin = _MARGIN
    section.top_margin = section.bottom_margin = _MARGIN
    footer = section.footer.paragraphs[0]
    footer.text, footer.alignment = "Page ", WD_ALIGN_PARAGRAPH.RIGHT
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    document.add_heading(_text(outline.title), 0)
    if outline.byline:
        document.add_paragraph(_text(outline.byline))
    return document


def _labelled(document: Any, name: str, words: str) -> None:
    paragraph = document.add_paragraph()
    paragraph.add_run(f"{_text(name)}. ").bold = True
    paragraph.add_run(_text(words))


def _add_part(document: Any, part: Part) -> None:
    table = part.shown()
    if not (table or part.plots or part.has_words):
        return
    for level, words in enumerate((part.heading, part.title), 1):
        if words:
            heading = document.add_heading(_text(words), level)
            heading.paragraph_format.page_break_before = part.new_page
    if part.callout:
        run = document.add_paragraph().add_run(_text(part.callout))
        run.bold, run.font.size = True, Pt(11)
    for words in part.bullets:
        document.add_paragraph(_text(words), "List Bullet")
    for words in part.text:
        document.add_paragraph(_text(words))
    for name, words in part.topics.items():
        _labelled(document, name, words)
    for name, draw in part.plots.items():
        picture = document.add_picture(io.BytesIO(saved(draw(), "png", dpi=170)), _PLOT_WIDTH)
        picture._inline.docPr.set("descr", _text(f"Plot: {name}"))
    if table:
        _add_table(document, table, part.verbatim)
    left_out = f"{table.left_out} more rows are not shown." if table and table.left_out else ""
    if table or part.remark:
        remark = document.add_paragraph().add_run(_text(f"{left_out} {part.remark}".strip()))
        remark.font.size = Pt(8.5)


def _add_table(document: Any, table: TextTable, verbatim: bool) -> None:
    headings = [h if verbatim else h[:1].upper() + h[1:] for h in table.headings]
    made = document.add_table(0, len(headings), "Light List Accent 1")
    # A number must not break, but words may wrap. Three more characters are the cell's margins.
    longest = []
    for at, (heading, numeric) in enumerate(zip(headings, table.numeric, strict=True)):
        unbroken = [*heading.split(), *(row[at][: 24 if numeric else 12] for row in table.rows)]
        longest.append(3 + max(map(len, unbroken), default=1))
    widths = [int((_PAGE[0] - 2 * _MARGIN) * count / sum(longest)) for count in longest]
    for column, width in zip(made.columns, widths, strict=True):
        column.width = width
    size = Pt(9 if len(headings) <= 7 else 8 if len(headings) <= 8 else 7.5)
    for number, cells in enumerate([headings, *table.rows]):
        row = made.add_row()
        for flag in ("w:cantSplit", *(() if number else ("w:tblHeader",))):
            row._tr.get_or_add_trPr().append(OxmlElement(flag))
        for at, (cell, words) in enumerate(zip(row.cells, cells, strict=True)):
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(_text(words))
            run.font.size, run.bold = size, at == table.main_column or None
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if table.numeric[at] else None
            paragraph.paragraph_format.space_after = Pt(0)
            paragraph.paragraph_format.keep_with_next = len(table.rows) <= _MOST_ROWS_KEPT_TOGETHER
