"""Everything that one planner has loaded, set and computed. It knows nothing of Streamlit."""

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from itertools import count
from typing import Any

from tnd_app.editing import Draft
from tnd_app.jobs import Job, Jobs
from tnd_core import Network, Problem, Rules, Scenario, Study, resampled_trees, solve
from tnd_core import maximum_demand_tree as mdst
from tnd_core import minimum_distance_tree as mst
from tnd_core.analysis.growth import targets_of, verdicts
from tnd_core.analysis.structure import TRUNK_SHARE
from tnd_core.inputs.log import ReadLog
from tnd_core.rules import links_of
from tnd_core.solvers.extra_links import MOST_SHOWN, ExtraLink, extra_links, replay
from tnd_core.solvers.methods import METHODS
from tnd_core.solvers.search import OBJECTIVES, Settings, Solution

_TABU = {
    name: getattr(Settings, name)
    for name in ("iterations", "links_tried", "tabu_length", "objective", "entropy_lambda")
}
_SEARCH = {"method": "auto", "seed": 0, "time_limit": None}
SETTINGS: dict[str, Any] = {  # those that a study keeps, with their defaults
    **_SEARCH,
    **_TABU,
    "trunk_share": TRUNK_SHARE,
    "extra_links": 0,
    "extend": "mpkst",
    "budget_km": None,
    "target_passenger_km": None,
    "target_percent": None,
    "target_detour": 1.5,
    "samples": 20,
    "sample_size": None,
}
_WORDS = {"method": tuple(METHODS), "objective": OBJECTIVES, "extend": ("mpkst", "edited", "existing")}
_numbers = count()


class Workspace:
    """One city. Loading another makes a new Workspace, so nothing of the old one can show."""

    def __init__(self, problem: Problem, name: str) -> None:
        self.problem, self.name, self.number = problem, name, next(_numbers)
        self.settings: dict[str, Any] = dict(SETTINGS)  # pages add what they show and select
        self.existing: Network | None = None
        self.existing_log = ReadLog()
        self.scenarios: dict[str, Scenario] = {}
        self.draft = Draft()
        self.past: list[Draft] = []
        self.future: list[Draft] = []
        self.jobs = Jobs()

    @property
    def rules(self) -> Rules:
        return self.draft.rules

    def change(self, draft: Draft) -> None:
        if draft != self.draft:
            self.past.append(self.draft)
            self.draft, self.future = draft, []

    def undo(self) -> None:
        if self.past:
            self.future.append(self.draft)
            self.draft = self.past.pop()

    def redo(self) -> None:
        if self.future:
            self.past.append(self.draft)
            self.draft = self.future.pop()

    @cached_property
    def plain_trees(self) -> dict[str, Network]:
        return {"mst": mst(self.problem), "mdst": mdst(self.problem)}

    def networks(self, tree: Network) -> dict[str, Network]:
        """Every network there is to show, given the solver's tree."""
        return {**self.plain_trees, "mpkst": tree, **self._own_networks()}

    def _own_networks(self) -> dict[str, Network]:
        own = {"edited": self.draft.edited, "existing": self.existing}
        return {name: network for name, network in own.items() if network}

    def search_options(self) -> dict[str, Any]:
        return {
            name: self.settings[name] for name in (_SEARCH | _TABU if self.settings["method"] == "tabu" else _SEARCH)
        }

    def _rules_key(self, rules: Rules) -> Hashable:
        links = (links_of(self.problem, pairs) for pairs in (rules.required, rules.forbidden))
        return (*links, rules.barriers, rules.longest_link, rules.max_degree)

    def search_key(self, rules: Rules) -> tuple[str, Hashable]:
        # The free design is a kind of its own, so that it can be solved beside the ruled one.
        return "search" if rules else "free search", (self._rules_key(rules), *self.search_options().values())

    def search(self, rules: Rules) -> Job[Solution]:
        problem, options = self.problem, self.search_options()

        def work(job: Job[Solution]) -> Iterator[Solution]:
            yield solve(problem, **options, rules=rules, stop=job.stop, on_best=job.show)

        job = self.jobs.get(*self.search_key(rules), work)
        job.want(1)
        return job

    def _growth_key(self, base: Network) -> tuple[str, Hashable]:
        return "extra links", (base, self._rules_key(self.rules), self.settings["budget_km"])

    def growth(self, base: Network, known: list[ExtraLink] | None = None) -> Job[ExtraLink]:
        """The extra links for `base`. Those `known` already are not computed again."""
        rules, budget, done = self.rules, self.settings["budget_km"], known or []

        def work(_: Job[ExtraLink]) -> Iterator[ExtraLink]:
            yield from done
            left = None if budget is None else max(budget - sum(step.length_km for step in done), 0)
            yield from extra_links(done[-1].network if done else base, rules, left)

        return self.jobs.get(*self._growth_key(base), work, pausable=True)

    def resampling_key(self) -> tuple[str, Hashable]:
        return "resampling", (
            self._rules_key(self.rules),
            *(self.settings[name] for name in ("samples", "sample_size", "seed")),
        )

    def resampling(self) -> Callable[[Job[Network]], Iterator[Network]]:
        problem, rules, (samples, size, seed) = (
            self.problem,
            self.rules,
            (self.settings[n] for n in ("samples", "sample_size", "seed")),
        )
        return lambda job: resampled_trees(problem, samples, sample_size=size, rules=rules, seed=seed, stop=job.stop)

    def extension_base(self, tree: Network) -> Network:
        return self.networks(tree).get(self.settings["extend"], tree)

    def extra_links_needed(self) -> int:
        return max(self.settings["extra_links"], MOST_SHOWN if targets_of(self.settings) else 0)

    def study(self, solution: Solution | None, found: list[ExtraLink], free: Network | None) -> Study:
        """`found` are the extra links that the slider and the targets need."""
        networks, steps = self.plain_trees | self._own_networks(), found[: self.settings["extra_links"]]
        networks |= ({"free": free} if free else {}) | ({"extended": steps[-1].network} if steps else {})
        resampled = self.jobs.find(*self.resampling_key())
        return Study(
            problem=self.problem,
            name=self.name,
            rules=self.rules,
            settings={name: self.settings[name] for name in SETTINGS},
            solution=solution,
            networks=networks,
            extra_links=tuple(step.link for step in steps),
            edits_began=self.draft.began,
            scenarios=dict(self.scenarios),
            targets=tuple(verdicts(self.settings, self.extension_base(solution.network), found)) if solution else (),
            resamples=tuple(resampled.results) if resampled else (),
        )

    @classmethod
    def of(cls, study: Study) -> "Workspace":
        """A workspace that shows the study's own results, without solving again."""
        workspace, edited = cls(study.problem, study.name), study.networks.get("edited")
        workspace.settings |= {name: value for name, value in study.settings.items() if _is_setting(name, value)}
        workspace.draft = Draft(study.rules, edited, study.edits_began or edited)
        workspace.existing, workspace.scenarios = study.networks.get("existing"), dict(study.scenarios)
        if study.solution:
            workspace.jobs.restore(*workspace.search_key(study.rules), [study.solution])
        if study.solution and study.rules and "free" in study.networks:
            free = Solution(
                study.networks["free"], study.solution.history[:0], 0.0, study.solution.method, chains=0, agreed=0
            )
            workspace.jobs.restore(*workspace.search_key(Rules()), [free])
        if study.extra_links:
            base = study.before_extra_links()
            workspace.settings["extra_links"] = len(study.extra_links)
            workspace.growth(base, replay(base, study.extra_links))
        if study.resamples:
            workspace.jobs.restore(*workspace.resampling_key(), list(study.resamples))
        return workspace


def _is_setting(name: str, value: Any) -> bool:
    if name in _WORDS:
        return value in _WORDS[name]
    return name in SETTINGS and isinstance(value, int | float) and value >= 0
