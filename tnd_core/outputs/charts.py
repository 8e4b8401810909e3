"""Altair charts."""

from collections.abc import Iterable

import altair as alt
import pandas as pd

from tnd_core.outputs import palette
from tnd_core.outputs.labels import heading, short_name

_HEIGHT = 280


def _series(field: str, names: Iterable[str]) -> tuple[alt.Color, alt.StrokeDash]:
    """Colour and dashes together, so that neither has to tell the lines apart alone."""
    keys = list(dict.fromkeys(names))
    spare = [colour for colour in palette.SERIES if colour not in map(palette.NETWORKS.get, keys)] * len(keys)
    colours = [palette.NETWORKS.get(key) or spare.pop(0) for key in keys]
    leading = sorted(keys, key=lambda key: key != "mpkst")
    dashes = [palette.DASHES[leading.index(key) % len(palette.DASHES)] for key in keys]
    legend = alt.Legend(title=None, orient="bottom", labelLimit=260, columns=3, symbolType="stroke", symbolSize=500)
    domain = [short_name(key) for key in keys]
    return (
        alt.Color(f"{field}:N", scale=alt.Scale(domain=domain, range=colours), legend=legend),
        alt.StrokeDash(f"{field}:N", scale=alt.Scale(domain=domain, range=dashes), legend=legend),
    )


def detour_chart(curves: pd.DataFrame, share: str) -> alt.Chart:
    """From `detour_curves`. `share` is "share_of_trips" or "share_of_pairs"."""
    x = alt.X("detour:Q", title="Detour (c/t) of at most", scale=alt.Scale(domain=[1, 4]), axis=alt.Axis(tickCount=7))
    y = alt.Y(f"{share}:Q", title=heading(share, ""), scale=alt.Scale(domain=[0, 1]), axis=alt.Axis(format="%"))
    tips = [alt.Tooltip("network:N"), alt.Tooltip("detour:Q"), alt.Tooltip(f"{share}:Q", title="share", format=".1%")]
    chart = alt.Chart(curves.assign(network=curves["network"].map(short_name)), height=_HEIGHT).mark_line(
        strokeWidth=2.5
    )
    return chart.encode(x, y, *_series("network", curves["network"]), tooltip=tips)


def bound_chart(growth: pd.DataFrame, added: int, unit: str) -> alt.LayerChart:
    """From `growth_table`, with a dot at `added` links."""
    data = growth[["added", "bound_ratio"]].dropna()
    x = alt.X("added:Q", title="Extra links", axis=alt.Axis(tickMinStep=1))
    y = alt.Y(
        "bound_ratio:Q", title=["Lower bound over", f"passenger-{unit}"], scale=alt.Scale(zero=False, domainMax=1)
    )
    line = (
        alt.Chart()
        .mark_line(color=palette.GREEN, strokeWidth=2.5)
        .encode(x, y, tooltip=["added:Q", alt.Tooltip("bound_ratio:Q", format=".3f")])
    )
    dot = line.mark_circle(color=palette.BLACK, size=90, opacity=1).transform_filter(f"datum.added == {added}")
    return alt.LayerChart(data=data, layer=[line, dot], height=_HEIGHT)


def progress_chart(progress: pd.DataFrame, against: str, unit: str) -> alt.LayerChart:
    """From `progress_table`, against "iteration" or "seconds"."""
    scale = alt.Scale(type="log" if against == "seconds" else "linear")
    x = alt.X(f"{against}:Q", title="Seconds (log scale)" if against == "seconds" else "Iterations", scale=scale)
    y = alt.Y("best:Q", title=heading("passenger_km", unit), scale=alt.Scale(zero=False), axis=alt.Axis(format="~s"))
    colour, dash = _series("method", progress["method"])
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
    colours = alt.Scale(domain=["Out", "Back"], range=[palette.BLUE, palette.ORANGE])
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
    full = alt.Chart(pd.DataFrame({field: [capacity] * bool(known and capacity)})).mark_rule(strokeDash=[4, 3])
    return alt.LayerChart(layer=[bars, full.encode(x=f"{field}:Q")], height=85 + 17 * len(names))
