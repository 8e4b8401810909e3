"""What there is to say about the planner's rules."""

from tnd_core.model.network import Network, link_name
from tnd_core.model.notice import Notice, warning
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Rules, barriers_miss_the_city, broken_rules, links_of, zones_of
from tnd_core.outputs.text.labels import amount
from tnd_core.phrases import full_stop, sentences

IGNORED_BY_BASELINES = Notice(
    "rules-ignored", "The shortest tree (MST) and the tree of most demand (MDST) ignore the rules."
)

_LISTED = 3


def named_rules(problem: Problem, rules: Rules) -> dict[str, list[str]]:
    """Each kind of rule that is set, with its values."""
    kinds = {
        "Required links": [link_name(problem, link) for link in links_of(problem, rules.required)],
        "Forbidden links": [link_name(problem, link) for link in links_of(problem, rules.forbidden)],
        "Barriers": [str(len(rules.barriers))] if rules.barriers else [],
        "Longest link": [f"{rules.longest_link:g} {problem.unit}"] if rules.longest_link else [],
        "Most links at a zone": [str(rules.max_degree)] if rules.max_degree else [],
        "No interchange at": [problem.known.labels[zone] for zone in zones_of(problem, rules.no_hub)],
    }
    return {kind: values for kind, values in kinds.items() if values}


def rules_summary(problem: Problem, rules: Rules) -> Notice | None:
    if not rules:
        return None
    parts = ["The design was made under rules."]
    for kind, values in named_rules(problem, rules).items():
        more = f" and {len(values) - _LISTED} more" if len(values) > _LISTED else ""
        parts.append(full_stop(f"{kind}: {'; '.join(values[:_LISTED])}{more}"))
    return Notice("rules", sentences(*parts))


def rules_cost(design: Network, without_rules: Network) -> Notice:
    ruled, free = design.passenger_km, without_rules.passenger_km
    if ruled < free * (1 - 1e-9):
        cost = "nothing here: the search under them found a better tree than the free search did"
    else:
        share = f" ({ruled / free - 1:.2%})" if free else ""
        extra = amount(max(ruled - free, 0))
        cost = f"{extra} passenger-{design.problem.unit}{share} against the best tree without them"
    return Notice(
        "rules-cost",
        f"The rules cost {cost}. That is for the tree alone: with extra links or lines, they can cost far more.",
    )


def broken(network: Network, rules: Rules, opening: str) -> Notice | None:
    """The first few rules that a network breaks, after the words in `opening`."""
    faults = broken_rules(network, rules)
    return warning("rules-broken", full_stop(f"{opening}: {'; '.join(faults[:_LISTED])}")) if faults else None


def rule_warnings(problem: Problem, rules: Rules, edited: Network | None) -> list[Notice]:
    """Where the rules are not doing what the planner may think."""
    found = []
    if barriers_miss_the_city(problem, rules):
        text = "The barriers lie outside the city, so they bar nothing. Check their coordinate system."
        found.append(warning("barriers-outside", text))
    if edited and (fault := broken(edited, rules, "The edited network breaks the rules, until you solve again")):
        found.append(fault)
    return found
