"""A timetable sheet for each way of each changed route."""

from tnd_core.model.improvement import Improvement
from tnd_core.model.notice import Notice
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.text.change_tables import sheet_text
from tnd_core.phrases import clock_span


def blocks(improvement: Improvement) -> Blocks:
    sheets = [sheet for change in improvement.changes for sheet in change.sheets if sheet.times]
    if sheets:
        text = f"These are the trips that start from {clock_span(*improvement.span)}. Earlier and later ones stay."
        yield Paragraph(Notice("sheets", text), style=Style.SMALL)
    for sheet in sheets:
        yield TextTable(sheet_text(sheet), sheet.title, of_trips=False)
