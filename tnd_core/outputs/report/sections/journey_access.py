"""The jobs that people can reach, and who is near a stop."""

from tnd_core.model.judgement import Judgement
from tnd_core.outputs import journey_maps
from tnd_core.outputs.report.blocks import Blocks, TextTable
from tnd_core.outputs.text import journey_tables


def blocks(judgement: Judgement) -> Blocks:
    if judgement.places.empty:
        return
    yield journey_maps.access_map(judgement)
    yield TextTable(journey_tables.access_text(judgement), "Reached by the clock", of_trips=False)
    yield TextTable(journey_tables.coverage_text(judgement), "Near a stop", of_trips=False)
