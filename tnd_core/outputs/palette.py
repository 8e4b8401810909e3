"""Colours that stay apart for colour-blind readers: Okabe and Ito's set, and ramps that vary in lightness."""

BLUE, SKY, GREEN, ORANGE, VERMILION, PINK = "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7"
GREY, BLACK = "#6E747D", "#111111"

PURPLE, WHITE = "#5E3C99", "#FFFFFF"

# On maps of networks, each of these has this one meaning.
LINK, TRUNK, NEW, COVERED, GONE = BLUE, VERMILION, GREEN, SKY, GREY
SELECTED, REQUIRED, BARRED, TRIPS, UNSURE = ORANGE, BLACK, PINK, PURPLE, "#B2182B"

NETWORKS = {"mpkst": BLUE, "mst": GREY, "mdst": PURPLE, "existing": BLACK, "extended": NEW, "edited": ORANGE}
SERIES = (BLUE, VERMILION, GREEN, SKY, PINK, ORANGE, BLACK, GREY)
DASHES = ([1, 0], [6, 3], [2, 2], [9, 3, 2, 3], [12, 4], [4, 4], [1, 4], [8, 2])

DEGREES = (WHITE, "#D0D4DA", "#6E747D", BLACK)
RISING = ("#F7F7F7", "#F6E8C3", "#DFC27D", "#BF812D", "#8C510A")  # brown is worse, here and below
LOSS_TO_GAIN = ("#BF812D", "#EBD6A3", "#DEDEDE", "#B5E2DA", "#35978F")

# Lines outnumber any set that all readers can tell apart, so each also has its number on the map.
_LINES = (
    *("#E6194B", "#0072B2", "#009E73", "#E69F00", "#911EB4", "#56B4E9", "#9A6324", "#F032E6", "#808000", "#000075"),
    *("#F58231", "#469990", "#800000", "#7CB518", "#CC79A7", "#4363D8", "#C9A800", "#5B3A8C", "#00B8C4", "#555555"),
)


def line_colour(number: int) -> str:
    """For a plan's line, counted from 0. After twenty they come round again, darker and then paler."""
    turn, colour = number // len(_LINES) % 3, bytes.fromhex(_LINES[number % len(_LINES)][1:])
    return "#" + bytes((part, part * 3 // 5, 90 + part * 3 // 5)[turn] for part in colour).hex().upper()
