"""Colours that stay apart for colour-blind readers: Okabe and Ito's set, and ramps that vary in lightness."""

BLUE, SKY, GREEN, ORANGE, VERMILION, PINK = "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7"
GREY, BLACK = "#6E747D", "#111111"

NETWORKS = {"mpkst": VERMILION, "mst": SKY, "mdst": BLUE, "existing": BLACK, "extended": GREEN, "edited": PINK}
SERIES = (VERMILION, BLUE, GREEN, SKY, PINK, ORANGE, BLACK, GREY)
DASHES = ([1, 0], [6, 3], [2, 2], [9, 3, 2, 3], [12, 4], [4, 4], [1, 4], [8, 2])

DEGREES = ("#FFFFFF", "#FDE725", "#35B779", "#440154")
RISING = ("#FFF7E0", "#FEE391", "#FEB24C", "#E0701A", "#993404")
LOSS_TO_GAIN = ("#AF8DC3", "#E7D4E8", "#F7F7F7", "#D9F0D3", "#7FBF7B")
