"""How passengers travel: by shortest paths on links, and by optimal strategies on lines."""
