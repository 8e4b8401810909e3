"""Bell's entropy score of each network, where it was asked for."""

import pandas as pd

from tnd_core.model.settings import Settings
from tnd_core.model.study import Study
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Table
from tnd_core.solvers.trees.entropy_score import entropy_score


def blocks(assessment: Assessment) -> Blocks:
    if scores := entropy_scores(assessment.study):
        rows = pd.DataFrame({"network": list(scores), "entropy_score": list(scores.values())})
        yield Table(rows, "Bell's entropy score; higher is better", "entropy_scores")


def entropy_scores(study: Study) -> dict[str, float]:
    settings = Settings.of(study.settings)
    if settings.entropy_lambda is None and settings.objective != "entropy":
        return {}
    return {name: entropy_score(network, settings.entropy_lambda) for name, network in study.results().items()}
