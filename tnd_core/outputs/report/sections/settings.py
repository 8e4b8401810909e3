"""All that the readers said about the files, and the settings that the results rest on."""

from tnd_core.analysis.accounts import SYNTHETIC_CITY, account_notes
from tnd_core.model.notice import warnings_among
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.text import tables
from tnd_core.outputs.text.settings_table import settings_table


def blocks(assessment: Assessment) -> Blocks:
    study, account = assessment.study, assessment.study.problem.account
    for notice in (*warnings_among(account.notices), *account_notes(account), *study.today_notices):
        if notice != SYNTHETIC_CITY:  # that is on the first page
            yield Paragraph(notice, style=Style.IN_FULL)
    yield TextTable(tables.as_text(settings_table(study), study.problem), "Settings", of_trips=False)
