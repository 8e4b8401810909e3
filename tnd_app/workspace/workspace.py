"""Everything that one planner has loaded, set and computed. It knows nothing of Streamlit."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from tnd_app.workspace.draft import Draft
from tnd_app.workspace.jobs import Job, Jobs
from tnd_core import Network, Problem, Rules, Scenario, Study, resampled_trees, solve
from tnd_core import maximum_demand_tree as mdst
from tnd_core import minimum_distance_tree as mst
from tnd_core.analysis.growth import targets_of, verdicts
from tnd_core.inputs.read_log import ReadLog
from tnd_core.problem import Zone, located
from tnd_core.rules import links_of
from tnd_core.settings import SEARCH, SETTINGS, TABU, usable
from tnd_core.solvers.trees.extra_links import MOST_SHOWN, ExtraLink, extra_links, replay
from tnd_core.solvers.trees.search import Solution

_serials = count()


class Workspace:
    """One city. Loading another makes a new Workspace, so no result for the old one can show."""

    def __init__(self, problem: Problem, name: str) -> None:
        self.problem, self.name, self.number = problem, name, next(_serials)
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
        return {name: self.settings[name] for name in (SEARCH | TABU if self.settings["method"] == "tabu" else SEARCH)}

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
        problem, rules = self.problem, self.rules
        samples, size, seed = (self.settings[name] for name in ("samples", "sample_size", "seed"))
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

    def followed_by(self, problem: Problem, name: str) -> "Workspace":
        """The workspace for newly loaded files. Where only the trips have changed, the planner's own work
        comes along and is judged on the new trips, so that a peak design can be held against the weekend."""
        new, old_ids = Workspace(problem, name), self.problem.known.ids
        new.settings |= self.search_options()
        if _nodes_by_id(problem) != _nodes_by_id(self.problem) or problem.unit != self.problem.unit:
            return new

        def by_id(pairs: Sequence[tuple[Zone, Zone]]) -> list[tuple[str, str]]:
            return [(old_ids[i], old_ids[j]) for i, j in links_of(self.problem, pairs)]

        def network(old: Network) -> Network:
            return Network(problem, by_id(old.links))

        def rules(old: Rules) -> Rules:
            return replace(old, required=by_id(old.required), forbidden=by_id(old.forbidden))

        new.draft = Draft(rules(self.rules))
        new.existing, new.existing_log = self.existing and network(self.existing), self.existing_log
        new.scenarios = {
            title: Scenario(network(kept.network), rules(kept.rules)) for title, kept in self.scenarios.items()
        }
        return new

    @classmethod
    def of(cls, study: Study) -> "Workspace":
        """A workspace that shows the study's own results, without solving again."""
        workspace, edited = cls(study.problem, study.name), study.networks.get("edited")
        workspace.settings |= usable(study.settings)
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


def _nodes_by_id(problem: Problem) -> dict[str, list[float]]:
    return dict(zip(problem.known.ids, located(problem, "a map").nodes.tolist(), strict=True))
