"""Colours that stay apart for colour-blind readers: Okabe and Ito's set, and ramps that vary in lightness."""

BLUE, SKY, GREEN, ORANGE, VERMILION, PINK = "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7"
GREY, BLACK = "#6E747D", "#111111"

NETWORKS = {"mpkst": VERMILION, "mst": SKY, "mdst": BLUE, "existing": BLACK, "extended": GREEN, "edited": PINK}
SERIES = (VERMILION, BLUE, GREEN, SKY, PINK, ORANGE, BLACK, GREY)
DASHES = ([1, 0], [6, 3], [2, 2], [9, 3, 2, 3], [12, 4], [4, 4], [1, 4], [8, 2])

DEGREES = ("#FFFFFF", "#FDE725", "#35B779", "#440154")
RISING = ("#FFF7E0", "#FEE391", "#FEB24C", "#E0701A", "#993404")
LOSS_TO_GAIN = ("#AF8DC3", "#E7D4E8", "#F7F7F7", "#D9F0D3", "#7FBF7B")

# Lines outnumber any set that all readers can tell apart, so each also has its number on the map.
_LINES = (
    *("#E6194B", "#0072B2", "#009E73", "#E69F00", "#911EB4", "#56B4E9", "#9A6324", "#F032E6", "#808000", "#000075"),
    *("#F58231", "#469990", "#800000", "#7CB518", "#CC79A7", "#4363D8", "#C9A800", "#5B3A8C", "#00B8C4", "#555555"),
)


def line_colour(number: int) -> str:
    """For a plan's line, counted from 0. After twenty they come round again, darker and then paler."""
    turn, colour = number // len(_LINES) % 3, bytes.fromhex(_LINES[number % len(_LINES)][1:])
    return "#" + bytes((part, part * 3 // 5, 90 + part * 3 // 5)[turn] for part in colour).hex().upper()
