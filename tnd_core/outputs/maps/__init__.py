"""Maps: their marks, and the two ways of drawing them."""
