"""Zones coloured by a figure."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tnd_core.outputs import palette
from tnd_core.outputs.maps.marks import Key, Layer

_DETOUR_STEPS = (1.2, 1.4, 1.7, 2.0)


def detour_shading(means: pd.DataFrame) -> Layer:
    """The result of `zone_detours`."""
    texts = ["Mean detour under 1.2", "1.2–1.4", "1.4–1.7", "1.7–2", "2 or more"]
    return _shading(means["mean_detour"], _DETOUR_STEPS, palette.RISING, texts, "Mean detour {:.2f}")


def gain_shading(gains: pd.DataFrame, unit: str) -> Layer:
    """The result of `zone_gains` or `minute_gains`."""
    values = gains.iloc[:, 1]
    sizes = values.abs()
    large = float(f"{sizes[sizes > 1e-9].quantile(0.75):.1g}") if (sizes > 1e-9).any() else 1.0
    small = large / 10
    texts = [
        f"Trips longer by over {large:g} {unit}",
        "Longer",
        f"Within {small:g} {unit}",
        "Shorter",
        f"Shorter by over {large:g} {unit}",
    ]
    unit = unit.replace("{", "{{").replace("}", "}}")
    return _shading(
        values, (-large, -small, small, large), palette.LOSS_TO_GAIN, texts, f"Gains {{:+.2f}} {unit} a trip"
    )


def _shading(
    values: pd.Series, steps: Sequence[float], colours: Sequence[str], texts: Sequence[str], tip: str
) -> Layer:
    shades = {
        int(zone): (colours[np.searchsorted(steps, value, "right")], tip.format(value))
        for zone, value in values.dropna().items()
    }
    return Layer(keys=[Key("area", colour, text) for colour, text in zip(colours, texts, strict=True)], shades=shades)
