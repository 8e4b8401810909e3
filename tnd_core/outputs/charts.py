"""Altair charts."""

from collections.abc import Iterable
from typing import Any

import altair as alt
import pandas as pd

from tnd_core.analysis.match import Match
from tnd_core.model.problem import Problem
from tnd_core.model.role import Role
from tnd_core.outputs import palette
from tnd_core.outputs.text.labels import heading, short_name
from tnd_core.phrases import counted

_HEIGHT = 280


def _series(field: str, names: Iterable[str], unit: str) -> tuple[alt.Color, alt.StrokeDash]:
    """Colour and dashes together, so that neither has to tell the lines apart alone."""
    keys = list(dict.fromkeys(names))
    spare = [colour for colour in palette.SERIES if colour not in map(palette.NETWORKS.get, keys)] * len(keys)
    colours = [palette.NETWORKS.get(key) or spare.pop(0) for key in keys]
    leading = sorted(keys, key=lambda key: key != Role.MPKST)
    dashes = [palette.DASHES[leading.index(key) % len(palette.DASHES)] for key in keys]
    legend = alt.Legend(title=None, orient="bottom", labelLimit=400, columns=2, symbolType="stroke", symbolSize=500)
    domain = [short_name(key, unit) for key in keys]
    return (
        alt.Color(f"{field}:N", scale=alt.Scale(domain=domain, range=colours), legend=legend),
        alt.StrokeDash(f"{field}:N", scale=alt.Scale(domain=domain, range=dashes), legend=legend),
    )


def detour_chart(curves: pd.DataFrame, share: str, unit: str) -> alt.Chart:
    """From `detour_curves`. `share` is "share_of_trips" or "share_of_pairs"."""
    x = alt.X(
        "detour:Q",
        title="Path over direct distance (c/t), at most",
        scale=alt.Scale(domain=[1, 4]),
        axis=alt.Axis(tickCount=7),
    )
    y = alt.Y(f"{share}:Q", title=heading(share, ""), scale=alt.Scale(domain=[0, 1]), axis=alt.Axis(format="%"))
    tips = [alt.Tooltip("network:N"), alt.Tooltip("detour:Q"), alt.Tooltip(f"{share}:Q", title="share", format=".1%")]
    chart = alt.Chart(
        curves.assign(network=[short_name(name, unit) for name in curves["network"]]), height=_HEIGHT
    ).mark_line(strokeWidth=2.5)
    return chart.encode(x, y, *_series("network", curves["network"], unit), tooltip=tips)


def length_chart(curve: pd.DataFrame, added: int, unit: str, match: Match | None = None) -> alt.LayerChart:
    """Passenger-km against length as links are added, with a dot at `added`, and today's network as a point."""
    shared = ", trips served today" if match and match.today.uncarried_trips else ""
    x = alt.X(
        "length_km:Q",
        title=f"Length of all the links ({unit})",
        scale=alt.Scale(zero=False, padding=30, nice=False),
        axis=alt.Axis(tickCount=7),
    )
    scale, axis = alt.Scale(zero=False, padding=18, nice=False), alt.Axis(format="~s", tickCount=5)
    y = alt.Y("passenger_km:Q", title=f"Passenger-{unit}{shared}", scale=scale, axis=axis)
    tips = [alt.Tooltip(name, title=heading(name, unit), format=",.0f") for name in ("length_km", "passenger_km")]
    layers = [alt.Chart(curve).mark_line(color=palette.NEW, strokeWidth=2.5).encode(x, y, tooltip=["added", *tips])]

    def point(rows: pd.DataFrame, label: str, colour: str, **side: Any) -> list[alt.Chart]:
        dot = (
            alt.Chart(rows.assign(label=label))
            .mark_circle(color=colour, size=110, opacity=1)
            .encode(x, y, tooltip=tips)
        )
        return [dot, dot.mark_text(fontWeight="bold", **side).encode(text="label:N")]

    below, beside = {"align": "right", "dx": -6, "dy": 14}, {"align": "left", "dx": 10}
    near_the_top = added <= 0.15 * curve["added"].max()
    if match:
        today = pd.DataFrame({"length_km": [match.today.length_km], "passenger_km": [match.today.passenger_km]})
        layers += [
            alt.Chart(today).mark_rule(strokeDash=[4, 3]).encode(y),
            *point(today, "Today", palette.BLACK, dy=-13),
        ]
        if match.first not in (None, added):
            crowded = abs(match.first - added) < 0.12 * curve["added"].max()
            layers += point(
                curve[curve["added"] == match.first], "" if crowded else "Matches today", palette.NEW, **below
            )
    shown = counted(added, "extra link") if added else "No extra links"
    layers += point(curve[curve["added"] == added], shown, palette.LINK, **(beside if near_the_top else below))
    return alt.LayerChart(layer=layers, height=_HEIGHT)


def price_chart(prices: pd.DataFrame, unit: str) -> alt.LayerChart:
    """From `price_table`."""
    x = alt.X("price:Q", title=f"More passenger-{unit} without it", axis=alt.Axis(format=".2~%", tickCount=5))
    y = alt.Y("given_up:N", title=None, sort=None, axis=alt.Axis(labelLimit=340, labelOverlap=False))
    bars = alt.Chart(prices.dropna()).mark_bar(color=palette.LINK).encode(x, y)
    figures = bars.mark_text(align="left", dx=4).encode(text=alt.Text("price:Q", format=".2%"))
    return alt.LayerChart(layer=[bars, figures], height=20 * len(prices))


def slide_title(text: str, city: str, problem: Problem, trips_in_use: str) -> alt.Title:
    """A figure travels alone, so it says whose it is, and what must not be forgotten."""
    about = [city]
    if trips_in_use:
        about.append(trips_in_use)
    if problem.account.synthetic:
        about.append("Synthetic data")
    if problem.account.estimated:
        about.append("Estimated trips")
    return alt.Title(text, subtitle=" · ".join(about), anchor="start", fontSize=24, subtitleFontSize=16, limit=1260)


def for_a_slide(chart: alt.TopLevelMixin, title: alt.Title) -> alt.TopLevelMixin:
    large = {"labelFontSize": 17, "titleFontSize": 18}
    return chart.properties(title=title, width=1130, height=520).configure(
        padding=24, axis=large, legend=large, text={"fontSize": 17}
    )


def progress_chart(progress: pd.DataFrame, against: str, unit: str) -> alt.LayerChart:
    """From `progress_table`, against "iteration" or "seconds"."""
    scale = alt.Scale(type="log" if against == "seconds" else "linear")
    x = alt.X(f"{against}:Q", title="Seconds (log scale)" if against == "seconds" else "Iterations", scale=scale)
    y = alt.Y("best:Q", title=heading("passenger_km", unit), scale=alt.Scale(zero=False), axis=alt.Axis(format="~s"))
    colour, dash = _series("method", progress["method"], unit)
    lines = alt.Chart().mark_line(interpolate="step-after", strokeWidth=2.5).encode(x, y, colour, dash)
    ends = alt.Chart().mark_circle(size=60, opacity=1).encode(x, y, colour)
    ends = ends.transform_joinaggregate(last="max(seconds)", groupby=["method"]).transform_filter(
        "datum.seconds == datum.last"
    )
    return alt.LayerChart(data=progress, layer=[lines, ends], height=_HEIGHT + 60)


def spread_chart(runs: pd.DataFrame) -> alt.Chart:
    """From `run_table`: a dot for each seed."""
    x = alt.X("above_best:Q", title=heading("above_best", ""), axis=alt.Axis(format=".2~%", tickCount=6))
    y = alt.Y("method:N", title=None, sort=None, axis=alt.Axis(labelLimit=260))
    chart = alt.Chart(runs, height=alt.Step(34)).mark_circle(size=110, opacity=0.55, color=palette.BLUE)
    return chart.encode(x, y, tooltip=["seed:Q", alt.Tooltip("passenger_km:Q", format=",.0f")])


def fleet_chart(curve: pd.DataFrame, marks: pd.DataFrame) -> alt.LayerChart:
    """From `fleet_curve`. `marks` has the same columns, and a `label` for each dot."""
    x = alt.X("vehicles:Q", title="Vehicles", scale=alt.Scale(zero=False, padding=25), axis=alt.Axis(tickMinStep=1))
    y = alt.Y("perceived_minutes:Q", title="Minutes a trip", scale=alt.Scale(zero=False, padding=15))
    tips = ["vehicles:Q", alt.Tooltip("perceived_minutes:Q", title="minutes", format=".2f")]
    line = alt.Chart(curve).mark_line(color=palette.BLUE, point=True, strokeWidth=2.5).encode(x, y, tooltip=tips)
    dots = alt.Chart(marks).mark_circle(color=palette.BLACK, size=110, opacity=1).encode(x, y, tooltip=tips)
    labels = dots.mark_text(align="left", dx=8, dy=-8).encode(text="label:N")
    return alt.LayerChart(layer=[line, dots, labels], height=_HEIGHT)


def load_chart(loads: pd.DataFrame, capacity: float | None) -> alt.LayerChart:
    """From one line's rows of `Plan.loads`: a pair of bars for each link, in the order of the line."""
    out, known = loads[loads["direction"] == "out"], loads["load"].notna().all()
    names = [f"{a} – {b}" for a, b in zip(out["from_zone"], out["to_zone"], strict=True)]
    names = [name + " " * names[:k].count(name) for k, name in enumerate(names)]  # a loop may ride a link twice
    data = loads.assign(link=(names + names[::-1])[: len(loads)], direction=loads["direction"].str.capitalize())
    field, title = ("load", "Passengers per vehicle, in the peak hour") if known else ("trips", "Trips")
    colours = alt.Scale(domain=["Out", "Back"], range=[palette.BLUE, palette.GREY])
    bars = (
        alt.Chart(data)
        .mark_bar()
        .encode(
            alt.X(f"{field}:Q", title=title, axis=alt.Axis(orient="top", tickCount=5)),
            alt.Y("link:N", title=None, sort=names, axis=alt.Axis(labelLimit=200, labelOverlap=False)),
            alt.YOffset("direction:N", sort=["Out", "Back"]),
            alt.Color("direction:N", scale=colours, legend=alt.Legend(title=None, orient="right")),
            tooltip=["from_zone:N", "to_zone:N", alt.Tooltip(f"{field}:Q", format=",.0f")],
        )
    )
    full = alt.Chart(pd.DataFrame({field: [capacity] if known and capacity else []})).mark_rule(strokeDash=[4, 3])
    return alt.LayerChart(layer=[bars, full.encode(x=f"{field}:Q")], height=85 + 17 * len(names))
