"""Zones coloured by a figure."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from tnd_core.analysis.difference import NO_GAIN, Difference
from tnd_core.model.problem import Problem
from tnd_core.outputs import palette
from tnd_core.outputs.maps.marks import Key, Layer
from tnd_core.outputs.text.labels import MEASURES

_DETOUR_STEPS = (1.2, 1.4, 1.7, 2.0)


def detour_shading(means: pd.DataFrame) -> Layer:
    """The result of `zone_detours`."""
    texts = ["Mean detour under 1.2", "1.2–1.4", "1.4–1.7", "1.7–2", "2 or more"]
    return _shading(means["mean_detour"], _DETOUR_STEPS, palette.RISING, texts, "Mean detour {:.2f}".format)


def gain_shading(difference: Difference, problem: Problem) -> Layer:
    zones, unit = difference.firm_zones, difference.unit
    values = zones[f"gain_{difference.measure}"]
    better, worse = MEASURES[difference.measure].better, MEASURES[difference.measure].worse
    sizes = values.abs()
    large = float(f"{sizes[sizes > NO_GAIN].quantile(0.75):.1g}") if (sizes > NO_GAIN).any() else 1.0
    small = large / 10
    texts = [
        f"Mean trip {worse} by over {large:g} {unit}",
        worse.capitalize(),
        f"Within {small:g} {unit}",
        better.capitalize(),
        f"{better.capitalize()} by over {large:g} {unit}",
    ]

    def tip(gain: float) -> str:
        return f"Mean trip {better if gain >= 0 else worse} by {abs(gain):,.2f} {unit}"

    layer = _shading(values, (-large, -small, small, large), palette.LOSS_TO_GAIN, texts, tip)
    cut_off = zones.index[zones["lost_trips"] > zones["trip_ends"]] if "lost_trips" in zones else []
    lost = "Most trips no longer carried"
    keys = []
    if len(cut_off):
        keys.append(Key("area", palette.BARRED, lost))
    if problem.empty_zone_ids:
        keys.append(Key("area", palette.WHITE, "No trips"))
    return layer + Layer(keys=keys, shades={int(zone): (palette.BARRED, lost) for zone in cut_off})


def _shading(
    values: pd.Series, steps: Sequence[float], colours: Sequence[str], texts: Sequence[str], tip: Callable[[float], str]
) -> Layer:
    shades = {
        int(zone): (colours[np.searchsorted(steps, value, "right")], tip(value))
        for zone, value in values.dropna().items()
    }
    return Layer(keys=[Key("area", colour, text) for colour, text in zip(colours, texts, strict=True)], shades=shades)
