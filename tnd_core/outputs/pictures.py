"""A chart as a picture."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import altair as alt


def svg_text(chart: "alt.TopLevelMixin") -> str:
    import vl_convert

    return vl_convert.vegalite_to_svg(chart.to_dict(validate=False), allowed_base_urls=[])


def png_bytes(svg: str) -> bytes:
    import vl_convert

    return vl_convert.svg_to_png(svg, scale=2)
