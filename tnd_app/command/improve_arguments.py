"""The options of `tnd improve`: those of `tnd compare` without a proposal, and the limits."""

from dataclasses import dataclass, field, replace
from functools import partial
from inspect import Signature
from pathlib import Path
from typing import Annotated, Any, Self

from tnd_app.command.compare_arguments import CompareArguments, parameters_of
from tnd_app.command.declared_options import given_settings, option, setting_parameters
from tnd_core.model.declarations import Group
from tnd_core.model.limits import Limits

_Ids = list[str] | None

_limit = partial(option, Group.IMPROVING)


@dataclass(frozen=True)
class ImproveArguments(CompareArguments):
    given_limits: dict[str, Any] = field(default_factory=dict)

    fix_route: Annotated[_Ids, _limit("A route that stays as it is. Repeatable.", "ID")] = None
    free_route: Annotated[_Ids, _limit("A route that may change, though it would be fixed. Repeatable.", "ID")] = None
    protect_stop: Annotated[_Ids, _limit("A stop that keeps its own service. Repeatable.", "ID")] = None
    out: Annotated[Path | None, option("Results", "Write gtfs.zip, the report and the tables here.", "FOLDER")] = None

    @classmethod
    def of(cls, values: dict[str, Any]) -> Self:
        return replace(super().of(values), given_limits=given_settings(Limits, values))

    @property
    def limits(self) -> Limits:
        routes = {"fix_routes": self.fix_route or (), "free_routes": self.free_route or ()}
        chosen: dict[str, Any] = {**routes, "protect_stops": self.protect_stop or ()}
        return Limits(**self.given_limits, **chosen)


def parameters() -> Signature:
    every = parameters_of(ImproveArguments, setting_parameters(Limits)).parameters
    return Signature([each for name, each in every.items() if not name.startswith("proposed")])
