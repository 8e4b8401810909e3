"""A planner's rules and hand edits. Each change gives a new Draft, which is what makes undo simple."""

from dataclasses import dataclass, field, replace

from tnd_core import InputError, Network, Problem, Rules
from tnd_core.network import Link, link_name
from tnd_core.rules import broken_rules, constraints, links_of, zones_of


@dataclass(frozen=True)
class Draft:
    rules: Rules = field(default_factory=Rules)
    edited: Network | None = None  # None: the planner is looking at the solver's tree
    began: Network | None = None  # what the edits started from

    def with_rules(self, problem: Problem, rules: Rules) -> "Draft":
        """Raises RuleConflictError rather than accept rules that no tree can obey."""
        constraints(problem, rules)
        return replace(self, rules=rules)

    def add(self, network: Network, link: Link) -> "Draft":
        added = Network(network.problem, [*network.links, link])
        if faults := set(broken_rules(added, self.rules)) - set(broken_rules(network, self.rules)):
            raise InputError(f"That link would break a rule: {min(faults)}. Lift the rule first.")
        return self._showing(network, added)

    def remove(self, network: Network, link: Link) -> "Draft":
        if link in links_of(network.problem, self.rules.required):
            raise InputError(f"{link_name(network.problem, link)} is required. Lift the rule first.")
        return self._showing(network, Network(network.problem, set(network.links) - {link}))

    def require(self, network: Network, link: Link) -> "Draft":
        rules = self._without_rule(network.problem, link)
        draft = self.with_rules(network.problem, replace(rules, required=[*rules.required, link]))
        return draft._showing(network, Network(network.problem, [*network.links, link]))

    def forbid(self, network: Network, link: Link) -> "Draft":
        rules = self._without_rule(network.problem, link)
        return self.with_rules(network.problem, replace(rules, forbidden=[*rules.forbidden, link])).remove(
            network, link
        )

    def lift(self, network: Network, link: Link) -> "Draft":
        """Drop the link's rule, and take back what the rule did to the network being edited."""
        links = set(network.links) - {link} | ({link} & set((self.began or network).links))
        draft = self._showing(network, Network(network.problem, links))
        return replace(draft, rules=self._without_rule(network.problem, link))

    def hold(self, problem: Problem, zone: int, no_hub: bool) -> "Draft":
        """Say, or no longer say, that there is no interchange at a zone."""
        zones = set(zones_of(problem, self.rules.no_hub)) - {zone} | ({zone} if no_hub else set())
        return self.with_rules(problem, replace(self.rules, no_hub=sorted(zones)))

    def _without_rule(self, problem: Problem, link: Link) -> Rules:
        required, forbidden = (
            [other for other in links_of(problem, pairs) if other != link]
            for pairs in (self.rules.required, self.rules.forbidden)
        )
        return replace(self.rules, required=required, forbidden=forbidden)

    def around_edits(self) -> "Draft":
        """For solving again: links that were added become required, and those removed forbidden."""
        if self.edited is None or self.began is None:
            return self
        problem, now, before = self.edited.problem, set(self.edited.links), set(self.began.links)
        required = {*links_of(problem, self.rules.required), *(now - before)}
        forbidden = {*links_of(problem, self.rules.forbidden), *(before - now - required)}
        return Draft().with_rules(problem, replace(self.rules, required=sorted(required), forbidden=sorted(forbidden)))

    def _showing(self, before: Network, after: Network) -> "Draft":
        return replace(self, edited=after, began=self.began or before)
