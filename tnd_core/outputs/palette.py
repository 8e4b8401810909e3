"""Colours that stay apart for colour-blind readers: Okabe and Ito's set, and ramps that vary in lightness."""

from tnd_core.model.role import Role

BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
ORANGE = "#E69F00"
VERMILION = "#D55E00"
PINK = "#CC79A7"
GREY = "#6E747D"
BLACK = "#111111"
PURPLE = "#5E3C99"
WHITE = "#FFFFFF"

# On maps of networks, each of these has this one meaning.
LINK = BLUE
TRUNK = VERMILION
NEW = GREEN
COVERED = SKY
GONE = GREY
SELECTED = ORANGE
REQUIRED = BLACK
BARRED = PINK
TRIPS = PURPLE
UNSURE = "#B2182B"

NETWORKS: dict[str, str] = {
    Role.MPKST: BLUE,
    Role.MST: GREY,
    Role.MDST: PURPLE,
    Role.EXISTING: BLACK,
    Role.EXTENDED: NEW,
    Role.EDITED: ORANGE,
}
SERIES = (BLUE, VERMILION, GREEN, SKY, PINK, ORANGE, BLACK, GREY)
DASHES = ([1, 0], [6, 3], [2, 2], [9, 3, 2, 3], [12, 4], [4, 4], [1, 4], [8, 2])

DEGREES = (WHITE, "#D0D4DA", "#6E747D", BLACK)
RISING = ("#F7F7F7", "#F6E8C3", "#DFC27D", "#BF812D", "#8C510A")  # brown is worse, here and below
LOSS_TO_GAIN = ("#BF812D", "#EBD6A3", "#DEDEDE", "#B5E2DA", "#35978F")

# Lines outnumber any set that all readers can tell apart, so each also has its number on the map.
_LINES = (
    "#E6194B",
    "#0072B2",
    "#009E73",
    "#E69F00",
    "#911EB4",
    "#56B4E9",
    "#9A6324",
    "#F032E6",
    "#808000",
    "#000075",
    "#F58231",
    "#469990",
    "#800000",
    "#7CB518",
    "#CC79A7",
    "#4363D8",
    "#C9A800",
    "#5B3A8C",
    "#00B8C4",
    "#555555",
)


def line_colour(number: int) -> str:
    """For a plan's line, counted from 0. After twenty they come round again, darker and then paler."""
    turn, place = divmod(number, len(_LINES))
    if turn % 3 == 0:
        return _LINES[place]
    darker = [part * 3 // 5 for part in bytes.fromhex(_LINES[place].removeprefix("#"))]
    paler = [part + 90 for part in darker]
    red, green, blue = darker if turn % 3 == 1 else paler
    return f"#{red:02X}{green:02X}{blue:02X}"
