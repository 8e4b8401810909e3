"""The settings, rules and assumptions that a study's results rest on."""

import pandas as pd

from tnd_core.outputs.findings import named_rules
from tnd_core.outputs.labels import LINES_ON, title
from tnd_core.outputs.plan_findings import assumptions
from tnd_core.settings import Settings
from tnd_core.study import Study

_WORDS = {"method": "method of the search", "seed": "seed of the search", "trunk_share": "the trunk's share of travel"}


def settings_table(study: Study) -> pd.DataFrame:
    settings, rules, problem = Settings.of(study.settings), study.rules, study.problem
    unused = [] if settings.method == "tabu" else ["iterations", "links_tried", "tabu_length", "objective"]
    unused += [] if settings.target_percent else ["target_detour"]
    unused += [] if study.extra_links else ["extra_links"]
    unused += [] if study.resamples else ["samples", "sample_size"]
    unused += ["lines_on"] if study.plan else ["lines_on", "fleet", "plan_seconds"]
    unused += [] if settings.straight else ["straight"]
    unused += ["title", "subject", "lines_searched", "report_parts"]
    rows = {
        _WORDS.get(name, name.replace("_", " ")): value for name, value in study.settings.items() if name not in unused
    }
    if (base := rows.pop("extend", None)) and study.extra_links:
        rows["extra links are added to"] = title(base, problem.unit)
    rows |= {f"guessed {name.replace('_', ' ')}": value for name, value in study.problem.account.guesses.items()}
    rows |= {kind: "; ".join(values) for kind, values in named_rules(problem, rules).items()}
    rows.pop("lines on", None)
    if study.plan:
        rows["lines may use"] = LINES_ON[settings.lines_on]
        rows["fixed lines"] = len(study.fixed_lines) or None
    if scored := study.plan or study.todays_plan:
        rows |= assumptions(scored.service, study.operation)
    shown = [(name.capitalize(), str(value)) for name, value in rows.items() if value not in (None, "", [])]
    return pd.DataFrame(shown, columns=["setting", "value"])
