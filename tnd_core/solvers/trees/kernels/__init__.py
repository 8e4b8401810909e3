"""The compiled loops of the searches for trees. They see arrays only; the modules one level up drive them.

Start with `tree`, which holds a tree and makes a swap, and `scoring`, which finds the best swap. `nearby`, `repair`,
`kicks`, `crossover` and `iterated_search` build the `auto` method on those. The others each serve one other method.
"""
