"""Every map. The report leaves out those that it has shown already."""

from tnd_core.outputs import study_maps
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks


def blocks(assessment: Assessment) -> Blocks:
    yield from study_maps.every_map(assessment)
