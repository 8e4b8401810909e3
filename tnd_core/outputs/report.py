"""One HTML page with everything in it, which opens with no internet."""

from base64 import b64encode
from html import escape

import pandas as pd
from jinja2 import Environment

from tnd_core.analysis.accounts import account_remarks
from tnd_core.outputs import findings, labels, plan_findings
from tnd_core.outputs.contents import Contents
from tnd_core.outputs.files import svg_text
from tnd_core.outputs.maps.live import asset, base_json, layer_json, legend_html

_LISTED = 15
_WHOLE = ("designed_plan_lines", "service_day")
_SECTIONS = {
    "designed_plan_lines": "The designed lines",
    "service_day": "The service day",
    "mpkst_hubs": "Hubs of the MPKST",
    "mpkst_links": "Busiest links of the MPKST",
    "extra_links": "Extra links",
    "worst_detours": "Pairs with the worst detours",
    "hub_confidence": "How often each hub comes back",
    "link_confidence": "The least certain links",
    "unmatched_ids": "Ids that match no zone or stop",
}


def table_html(text: pd.DataFrame) -> str:
    """A table of text, with its columns of figures set to the right."""
    kinds = ["" if labels.holds_figures(text.iloc[:, k]) else ' class="tnd-text"' for k in range(text.shape[1])]

    def row(cells: list[str], tag: str) -> str:
        inner = "".join(f"<{tag}{kind}>{escape(cell)}</{tag}>" for cell, kind in zip(cells, kinds, strict=True))
        return f"<tr>{inner}</tr>"

    head, body = row(list(text.columns), "th"), "".join(row(cells, "td") for cells in text.to_numpy().tolist())
    return f'<div class="tnd-scroll"><table class="tnd-table"><thead>{head}</thead><tbody>{body}</tbody></table></div>'


def report_html(contents: Contents) -> str:
    study, problem, tables, unit = contents.study, contents.study.problem, contents.tables, contents.unit

    def table(frame: pd.DataFrame) -> str:
        return table_html(labels.as_text(frame, unit))

    template = Environment(autoescape=True).from_string(asset("report.html"))
    return template.render(
        name=study.name,
        problem=problem,
        trips=labels.amount(problem.account.used),
        findings=findings.of_study(study, contents.compared),
        comparison=table_html(labels.comparison_text(tables["comparison"], unit)),
        plans=table_html(labels.comparison_text(tables["plans"], unit)) if "plans" in tables else "",
        plan_findings=[*plan_findings.of_study(study), plan_findings.shared_trips(list(contents.plans.values()))],
        maps=[
            (title, layer_json(contents.geography, layer), legend_html(layer))
            for title, layer in contents.maps().values()
        ],
        city=base_json(problem),
        charts=[
            (name.replace("_", " "), b64encode(svg_text(chart).encode()).decode())
            for name, chart in contents.charts().items()
        ],
        sections=[
            (
                title,
                table(
                    tables[name].iloc[1:]
                    if name == "extra_links"
                    else tables[name].head(None if name in _WHOLE else _LISTED)
                ),
            )
            for name, title in _SECTIONS.items()
            if name in tables
        ],
        account=table(tables["account_of_trips"]),
        remarks=account_remarks(problem.account),
        settings=table(tables["settings"]),
        asset=asset,
    )
