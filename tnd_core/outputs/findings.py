"""Results in sentences, the same in every front end."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from tnd_core.analysis.comparison import comparison_caveat
from tnd_core.analysis.scenarios import all_plans
from tnd_core.errors import counted
from tnd_core.network import Network, link_name
from tnd_core.outputs.labels import amount, title
from tnd_core.outputs.plan_findings import uneven_speeds
from tnd_core.problem import Problem
from tnd_core.rules import Rules, barriers_miss_the_city, broken_rules, links_of, zones_of
from tnd_core.solvers.trees.extra_links import ExtraLink
from tnd_core.solvers.trees.search import Solution
from tnd_core.solvers.trees.spanning import minimum_distance_tree
from tnd_core.study import Study

RULES_CAVEAT = "The shortest tree (MST) and the tree of most demand (MDST) ignore the rules."


def search_summary(solution: Solution) -> str:
    """How far the tree can be trusted."""
    unit, network = solution.network.problem.unit, solution.network
    bound = bound_summary(network)
    if solution.proven:
        return f"It is proven that no tree has fewer passenger-{unit}. {bound}"
    early = " before the search was stopped" if solution.stopped else ""
    text = f"The tree with the fewest passenger-{unit} is the best found{early}, not a proven optimum."
    if solution.method == "auto" and solution.chains == 1:
        text += " Only one chain of the search finished, so another seed may differ."
    elif solution.method == "auto" and solution.agreed:
        text += f" {solution.agreed} of {solution.chains} independent chains of the search reached it."
    elif solution.method == "auto" and solution.chains:
        text += f" It joins the best parts of {solution.chains} independent chains, none of which reached it alone."
    elif solution.stopped and network == minimum_distance_tree(network.problem):
        text += " The method had not yet improved on the shortest tree: give it more time, or use auto."
    if solution.tree_bound:
        text += f" No tree has under {amount(solution.bound)} passenger-{unit}."
    return f"{text} {bound}"


def bound_summary(network: Network) -> str:
    """The lower bound, as what it is: no measure of the search, since no tree need come near it."""
    problem = network.problem
    saved = max(1 - problem.lower_bound / network.passenger_km, 0) if network.passenger_km else 0
    links = problem.zones * (problem.zones - 1) // 2
    return (
        f"Building every link ({links:,} in place of {len(network.links):,}) would save {saved:.1%} of its "
        f"passenger-{problem.unit}."
    )


def target_summary(target: Mapping[str, Any], unit: str) -> str:
    """For one of `verdicts`."""
    first, tried = target["extra_links"], target["tried"]
    if "share" in target:
        aim = f"{100 * target['share']:g}% of trips with a detour (c/t) of at most {target['detour']:g}"
    else:
        aim = f"at most {amount(target['passenger_km'])} passenger-{unit}"
    if first is None:
        return f"The target of {aim} is not met by any network with up to {tried} extra links."
    return f"The target of {aim} is first met with {counted(first, 'extra link')} (T+{first})."


def growth_summary(name: str, base: Network, steps: Sequence[ExtraLink]) -> str:
    unit = base.problem.unit
    if not steps:
        return f"{title(name, unit)}: drag the slider to add links."
    saved, connected = sum(step.saving for step in steps), sum(step.connected_trips for step in steps)
    text = (
        f"With {counted(len(steps), 'extra link')} ({sum(step.length_km for step in steps):,.1f} {unit} more network),"
    )
    text += f" {amount(connected)} more trips are carried, and" if connected else ""
    return f"{text} passengers save {amount(saved)} passenger-{unit}" + (
        "." if connected else f" ({saved / base.passenger_km:.1%})."
    )


def path_summary(network: Network, path: list[int]) -> str:
    problem, pair = network.problem, (path[0], path[-1])
    length, direct = network.path_lengths[pair], problem.distance[pair]
    detour = f": a detour of {length / direct:.2f}" if direct else ""
    return f"{amount(problem.demand[pair])} trips ride {length:,.1f} {problem.unit} for a direct {direct:,.1f}{detour}."


def named_rules(problem: Problem, rules: Rules) -> dict[str, list[str]]:
    """Each kind of rule that is set."""
    kinds = {
        "required links": [link_name(problem, link) for link in links_of(problem, rules.required)],
        "forbidden links": [link_name(problem, link) for link in links_of(problem, rules.forbidden)],
        "barriers": [str(len(rules.barriers))] if rules.barriers else [],
        "longest link": [f"{rules.longest_link:g} {problem.unit}"] if rules.longest_link else [],
        "most links at a zone": [str(rules.max_degree)] if rules.max_degree else [],
        "no interchange at": [problem.known.labels[zone] for zone in zones_of(problem, rules.no_hub)],
    }
    return {kind: values for kind, values in kinds.items() if values}


def rules_summary(problem: Problem, rules: Rules) -> str:
    named = (
        f"{kind.capitalize()}: {'; '.join(values[:3])}{f' and {len(values) - 3} more' * (len(values) > 3)}."
        for kind, values in named_rules(problem, rules).items()
    )
    return f"The design was made under rules. {' '.join(named)}" * bool(rules)


def rules_cost(design: Network, without_rules: Network) -> str:
    ruled, free = design.passenger_km, without_rules.passenger_km
    share = f" ({ruled / free - 1:.2%})" if free else ""
    cost = f"{amount(max(ruled - free, 0))} passenger-{design.problem.unit}{share} against the best tree without them"
    if ruled < free * (1 - 1e-9):
        cost = "nothing here: the search under them found a better tree than the free search did"
    return f"The rules cost {cost}. That is for the tree alone: with extra links or lines, they can cost far more."


def rule_warnings(problem: Problem, rules: Rules, edited: Network | None) -> list[str]:
    """Where the rules are not doing what the planner may think."""
    warnings = []
    if barriers_miss_the_city(problem, rules):
        warnings.append("The barriers lie outside the city, so they bar nothing. Check their coordinate system.")
    if edited and (faults := broken_rules(edited, rules)):
        warnings.append(f"The edited network breaks the rules, until you solve again: {'; '.join(faults[:3])}.")
    return warnings


def scenario_remarks(study: Study) -> list[str]:
    told = []
    for name, scenario in study.scenarios.items():
        if scenario.trips_name and (study.other_trips or scenario.trips_name != study.trips_name):
            told.append(f"‘{name}’ was kept with the trips ‘{scenario.trips_name}’ in use.")
        if faults := broken_rules(scenario.network, scenario.rules):
            told.append(f"The scenario '{name}' breaks its own rules: {'; '.join(faults[:3])}.")
    return told


def scores_remarks(study: Study, scores: pd.DataFrame) -> list[str]:
    """For the table of every scenario on every set of trips."""
    told = [uneven_speeds(all_plans(study))]
    told += ["A dash stands where there are no lines, or where not every trip of the set is carried."] * bool(
        scores.isna().any(axis=None)
    )
    if any(kept.plan for kept in study.scenarios.values()):
        told.append(
            f"Length and passenger-{study.problem.unit} are for the network. Vehicles and minutes are for the "
            "lines, which may use other links."
        )
    if study.other_trips and study.timetable:
        told.append(f"Lines keep their headways in every set, and today's are those of {study.timetable.period}.")
    return [text for text in told if text] + scenario_remarks(study)


def of_study(study: Study, compared: Mapping[str, Network]) -> list[str]:
    """What to read beside the comparison."""
    lines = [search_summary(study.solution) if study.solution else None, comparison_caveat(compared)]
    if study.rules:
        roles = study.roles
        lines += [rules_cost(roles.mpkst, roles.free) if roles.mpkst and roles.free else None, RULES_CAVEAT]
        lines += rule_warnings(study.problem, study.rules, roles.edited)
    lines += scenario_remarks(study)
    lines += [target_summary(verdict, study.problem.unit) for verdict in study.targets]
    return [line for line in lines if line]
