import math
import pickle
from dataclasses import dataclass

import pytest

from tnd_core import InputError
from tnd_core.errors import ChoiceError
from tnd_core.model.declarations import Group, Number, check_settings, declare
from tnd_core.model.settings import Settings


@dataclass(frozen=True)
class Depot:
    bays: int = declare(4, "Bays", Number("The number of bays", 1, 50, whole=True), Group.VEHICLES)
    rest: float | None = declare(None, "Rest", Number("The rest", empty="None", example="5"), Group.VEHICLES)

    def __post_init__(self):
        check_settings(self)


@pytest.mark.parametrize("bays", [0, 51, 2.5, "4", None, math.nan, math.inf])
def test_every_fault_of_a_record_is_named_at_once(bays):
    with pytest.raises(
        InputError, match=r"bays must be a whole number of 1 or more and at most 50.*rest must be above 0"
    ):
        Depot(bays, rest=0)


def test_a_saved_value_that_is_out_of_place_gets_its_default():
    saved = {"seed": -1, "trunk_share": 7, "iterations": 1e300, "straight": "yes", "extend": ["x"], "fleet": 40.0}
    assert Settings.of(saved) == Settings(fleet=40)
    changed = Settings(seed=3, straight=True, budget_km=2.5, report_parts=("lines",), subject="edited")
    assert Settings.of(changed.to_json()) == changed


def test_an_error_names_options_as_each_front_end_does_and_can_cross_processes():
    error = pickle.loads(pickle.dumps(ChoiceError("No {column}.", "zone_id", ["a"], advice="Or set {rows_are}.")))
    assert str(error) == "No {column}. Or set --rows-are. Choose with --zone-id, from: 'a'."
    assert error.worded(str.upper) == "No {column}. Or set ROWS_ARE."
