"""A planner's rules, and edits to the network by hand. Each change gives a new value."""

from dataclasses import dataclass, field, replace

from tnd_core import InputError, Network, Problem, Rules
from tnd_core.model.network import Link, link_name
from tnd_core.model.rules import broken_rules, constraints, links_of, zones_of


@dataclass(frozen=True)
class NetworkEdits:
    rules: Rules = field(default_factory=Rules)
    edited: Network | None = None  # None: the planner is looking at the solver's tree
    began: Network | None = None  # what the edits started from

    def with_rules(self, problem: Problem, rules: Rules) -> "NetworkEdits":
        """Raises RuleConflictError rather than accept rules that no tree can obey."""
        constraints(problem, rules)
        return replace(self, rules=rules)

    def add(self, network: Network, link: Link) -> "NetworkEdits":
        added = Network(network.problem, [*network.links, link])
        if faults := set(broken_rules(added, self.rules)) - set(broken_rules(network, self.rules)):
            raise InputError(f"That link would break a rule: {min(faults)}. Lift the rule first.")
        return self._changed(network, added)

    def remove(self, network: Network, link: Link) -> "NetworkEdits":
        if link in links_of(network.problem, self.rules.required):
            raise InputError(f"{link_name(network.problem, link)} is required. Lift the rule first.")
        return self._changed(network, Network(network.problem, set(network.links) - {link}))

    def require(self, network: Network, link: Link) -> "NetworkEdits":
        rules = self._without_rule(network.problem, link)
        edits = self.with_rules(network.problem, replace(rules, required=[*rules.required, link]))
        return edits._changed(network, Network(network.problem, [*network.links, link]))

    def forbid(self, network: Network, link: Link) -> "NetworkEdits":
        rules = self._without_rule(network.problem, link)
        edits = self.with_rules(network.problem, replace(rules, forbidden=[*rules.forbidden, link]))
        return edits.remove(network, link)

    def lift(self, network: Network, link: Link) -> "NetworkEdits":
        """Drop the link's rule, and take back what the rule did to the network being edited."""
        links = set(network.links) - {link}
        if link in (self.began or network).links:
            links.add(link)
        edits = self._changed(network, Network(network.problem, links))
        return replace(edits, rules=self._without_rule(network.problem, link))

    def set_no_hub(self, problem: Problem, zone: int, no_hub: bool) -> "NetworkEdits":
        """Say, or no longer say, that there is no interchange at a zone."""
        zones = set(zones_of(problem, self.rules.no_hub)) - {zone}
        if no_hub:
            zones.add(zone)
        return self.with_rules(problem, replace(self.rules, no_hub=sorted(zones)))

    def _without_rule(self, problem: Problem, link: Link) -> Rules:
        required, forbidden = (
            [other for other in links_of(problem, pairs) if other != link]
            for pairs in (self.rules.required, self.rules.forbidden)
        )
        return replace(self.rules, required=required, forbidden=forbidden)

    def only_the_rules(self) -> "NetworkEdits":
        return NetworkEdits(self.rules)

    def around_edits(self) -> "NetworkEdits":
        """For solving again: links that were added become required, and those removed forbidden."""
        if self.edited is None or self.began is None:
            return self
        problem, now, before = self.edited.problem, set(self.edited.links), set(self.began.links)
        required = {*links_of(problem, self.rules.required), *(now - before)}
        forbidden = {*links_of(problem, self.rules.forbidden), *(before - now - required)}
        return NetworkEdits().with_rules(
            problem, replace(self.rules, required=sorted(required), forbidden=sorted(forbidden))
        )

    def _changed(self, before: Network, after: Network) -> "NetworkEdits":
        return replace(self, edited=after, began=self.began or before)
