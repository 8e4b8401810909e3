"""Which parts of the trunk lack a frequent service today."""

from dataclasses import replace

from tnd_core.analysis.timetables.frequency import trunk_service
from tnd_core.inputs.options import span_of
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.figure import Map
from tnd_core.outputs.maps.journey_layers import trunk_layer
from tnd_core.outputs.maps.network_layers import outline_layer
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Table
from tnd_core.outputs.text import journey_findings
from tnd_core.phrases import clock_span


def blocks(assessment: Assessment) -> Blocks:
    given, design = assessment.study.door_to_door, assessment.study.roles.design
    if given.existing is None or design is None:
        return
    span = span_of(given.hours, "hours")
    service = trunk_service(design, assessment.settings.trunk_share, given.existing, span)
    yield Paragraph(journey_findings.trunk_summary(service, clock_span(*span)))
    yield Map(
        "trunk_service",
        "The trunk's service today",
        lambda: replace(outline_layer(design), lines=()) + trunk_layer(design, service),
    )
    if len(lacking := service[~service["frequent"]]):
        often = lacking["headway"].map("Every {:.0f} minutes".format).mask(lacking["headway"].isna(), "None both ways")
        rows = lacking.drop(columns=["frequent", "headway"]).assign(direct_service=often)
        yield Table(rows, "Trunk links that lack it", "trunk_service", 5)
