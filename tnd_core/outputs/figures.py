"""A study's maps and charts, each with its title, by the names that their files take."""

import altair as alt

from tnd_core.analysis.difference import Difference, network_of
from tnd_core.analysis.growth import length_curve
from tnd_core.outputs import charts
from tnd_core.outputs.answer import in_a_sentence
from tnd_core.outputs.contents import Contents
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.maps.city_layers import flows_layer
from tnd_core.outputs.maps.marks import Layer
from tnd_core.outputs.maps.plan_layers import plan_layer
from tnd_core.outputs.maps.shading import detour_shading, gain_shading
from tnd_core.problem import Problem
from tnd_core.solvers.trees.extra_links import replay


def slide_title(text: str, city: str, problem: Problem, trips_in_use: str) -> alt.Title:
    """A figure travels alone, so it says whose it is, and what must not be forgotten."""
    told = [
        city,
        trips_in_use,
        "Synthetic data" * problem.account.synthetic,
        "Estimated trips" * problem.account.estimated,
    ]
    return alt.Title(
        text, subtitle=" · ".join(filter(None, told)), anchor="start", fontSize=24, subtitleFontSize=16, limit=1260
    )


def gains_layer(difference: Difference) -> Layer:
    gains = difference.gains.dropna().sort_values()
    named = [*gains[gains < -1e-9].index[:3], *gains[gains > 1e-9].index[-2:]]  # those that lose and gain most
    return gain_shading(difference) + network_layers.outline_layer(network_of(difference.design), named)


def changes_layer(difference: Difference, *, covered: bool = True) -> Layer:
    """Without `covered`, every added link is drawn as new."""
    links = difference.links if covered else difference.links.replace({"change": {"covered": "new"}})
    return network_layers.changes_layer(network_of(difference.design), links)


def maps_of(contents: Contents) -> dict[str, tuple[str, Layer]]:
    study, problem, tables, titles = contents.study, contents.study.problem, contents.tables, contents.titles
    maps = {}
    for name, network in sorted(contents.networks.items(), key=lambda item: item[0] != "mpkst"):
        extra = study.extra_links if name == "extended" else ()
        layer = network_layers.network_layer(network, trunk_share=contents.trunk_share, extra=extra)
        if name in contents.rules:
            layer = network_layers.rules_layer(problem, contents.rules[name]) + layer
        maps[name] = titles[name] + ", ignoring the rules" * bool(study.rules and name in ("mst", "mdst")), layer
    if design := contents.design:
        shades = detour_shading(tables["zone_detours"]) + network_layers.outline_layer(design)
        of = in_a_sentence(titles["edited" if study.roles.edited else "mpkst"])
        maps["zone_detours"] = f"Mean detour by zone, in {of}", shades
    if contents.difference and contents.baseline:
        against = in_a_sentence(titles[contents.baseline])
        if contents.baseline == "existing":
            maps["changes_from_today"] = f"Links that change from {against}", changes_layer(contents.difference)
        maps["zone_gains"] = f"Who gains and who loses, against {against}", gains_layer(contents.difference)
    if study.solution and "link_confidence" in tables:
        layer = network_layers.confidence_layer(study.solution.network, tables["link_confidence"])
        maps["confidence"] = "How often each link comes back in samples of the trips", layer
    maps |= {name: (titles[name], plan_layer(plan)) for name, plan in contents.plans.items()}
    if contents.plan_difference:
        maps["minute_gains"] = "Who gains and who loses, against today's lines", gains_layer(contents.plan_difference)
    maps["main_flows"] = "The main flows of trips", flows_layer(problem)
    return maps


def charts_of(contents: Contents) -> dict[str, tuple[str, alt.TopLevelMixin]]:
    study, tables, unit = contents.study, contents.tables, contents.unit
    found: dict[str, tuple[str, alt.TopLevelMixin]] = {
        f"detours_by_{weight}": (
            f"Detours, by {weight}",
            charts.detour_chart(tables["detour_curves"], f"share_of_{weight}", unit),
        )
        for weight in ("trips", "pairs")
    }
    added = len(study.extra_links)
    if added:
        base = study.before_extra_links()
        curve = length_curve(base, replay(base, study.extra_links))
        found["extra_links"] = "What extra links save", charts.length_chart(curve, added, unit)
    if contents.match:
        chart = charts.length_chart(tables["fair_match"], added, unit, contents.match)
        found["fair_match"] = f"Passenger-{unit} against length, as links are added", chart
    if "prices" in tables:
        links = " or trunk link" * any(isinstance(price.given_up, tuple) for price in contents.study.prices)
        found["prices"] = f"The price of giving up each main hub{links}", charts.price_chart(tables["prices"], unit)
    return found
