"""The compiled loops of the search for lines. They see arrays only.

Start with `annealing`, which repeats the step in `destroy_repair`. That step takes its candidates from `moves`,
and scores them with `journeys` and `scoring`, and with `crowding` where loads matter. `line_table` and `chain`
define the data.
"""
