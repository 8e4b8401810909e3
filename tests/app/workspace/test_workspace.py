"""The dashboard's state, without a browser."""

from dataclasses import replace

import pytest

from tests import plain
from tnd_app.workspace import rebasing, tasks
from tnd_app.workspace.choices import Choices, Today
from tnd_app.workspace.network_edits import NetworkEdits
from tnd_app.workspace.steps import build_study, known_study
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Line, Plan, RuleConflictError, Rules, Scenario, Study, add_links
from tnd_core.model.problem import with_zone_names
from tnd_core.outputs.text import plan_findings


def finish(step):
    assert step.start().wait(120)
    return step.known()


def tree_of(workspace):
    job = workspace.jobs.start(tasks.tree_search(workspace.choices))
    assert job.wait(120)
    return job.results[0].network


def known_trees(workspace):
    return [found.network.links for found in workspace.jobs.results(tasks.tree_search(workspace.choices))]


def choose(workspace, **settings):
    for name, value in settings.items():
        workspace.edit(name, workspace.choices.with_setting(name, value))


def change(workspace, **fields):
    workspace.edit(", ".join(fields), replace(workspace.choices, **fields))


def grow(workspace, base, count):
    job = workspace.jobs.start(tasks.growth(workspace.choices, base), count)
    assert job.wait(120)
    return job.results


@pytest.fixture
def workspace():
    return Workspace(Choices(plain.random_city(12), "Town"))


def test_a_result_belongs_to_its_settings_and_is_kept(workspace):
    best = tree_of(workspace)
    first = workspace.jobs.find(tasks.tree_search(workspace.choices))
    choose(workspace, method="tabu", iterations=0)
    assert tree_of(workspace) == workspace.results.networks(None).mst != best
    choose(workspace, method="auto")
    assert workspace.jobs.find(tasks.tree_search(workspace.choices)) is first


def test_edits_undo_redo_and_solving_around_them(workspace):
    tree = tree_of(workspace)
    removed, added = tree.links[0], next(iter(set(add_links(tree, 1)[0].links) - set(tree.links)))
    change(workspace, network=workspace.choices.network.remove(tree, removed))
    change(workspace, network=workspace.choices.network.add(workspace.choices.network.edited, added))
    edited = workspace.choices.network.edited
    assert set(edited.links) ^ set(tree.links) == {removed, added}
    change(workspace, network=workspace.choices.network.around_edits())
    assert added in tree_of(workspace).links and removed not in tree_of(workspace).links
    for _ in range(4):
        workspace.history.undo()
    assert workspace.choices.network == NetworkEdits()
    workspace.history.redo()
    workspace.history.redo()
    assert workspace.choices.network.edited == edited


def test_one_stack_undoes_every_kind_of_change_in_the_order_made(town):
    workspace = Workspace.of(Study(town.read(), trips_name="Weekday"))
    tree, seen = tree_of(workspace), [workspace.choices]
    saturday = Study(town.read("from,to\nCook,Bruce\n"), trips_name="Saturday")
    for step in (
        lambda: choose(workspace, speed_kmh=30),
        lambda: change(workspace, network=workspace.choices.network.remove(tree, tree.links[0])),
        lambda: choose(workspace, hourly_cost=80),
        lambda: workspace.edit("keep", workspace.choices.with_scenario("A", tree, None)),
        lambda: workspace.rebase("load", rebasing.on_loaded(workspace, saturday)),
        lambda: choose(workspace, seed=3),
    ):
        step()
        seen.append(workspace.choices)
    for before in reversed(seen[:-1]):
        workspace.history.undo()
        assert workspace.choices is before
    assert workspace.history.undo_label is None and known_trees(workspace) == [tree.links]


def test_a_drag_of_a_slider_is_one_step_and_one_that_ends_where_it_began_is_none(workspace):
    def drag(*counts):
        for count in counts:
            workspace.edit("Extra links", workspace.choices.with_setting("extra_links", count), dragged=True)

    drag(1, 2, 1, 0)
    assert workspace.history.undo_label is None
    drag(1, 2, 3)
    workspace.history.undo()
    assert (workspace.settings.extra_links, workspace.history.undo_label) == (0, None)


def test_undo_keeps_only_a_few_cities_in_memory(town):
    workspace = Workspace.of(Study(town.read()))
    tree_of(workspace)
    first = tasks.tree_search(workspace.choices)
    for number in range(6):
        renamed = with_zone_names(workspace.problem, {"Cook": f"Cook {number}"})
        workspace.rebase("rename", rebasing.on_problem(workspace, renamed))
    assert [each.problem.zone_names[2] for each in workspace.history.values()] == [f"Cook {k}" for k in (2, 3, 4, 5)]
    assert workspace.jobs.find(first) is None


def test_what_a_page_computes_ahead_does_not_change_the_study():
    problem = plain.random_city(25)
    workspace = Workspace(Choices(problem, "Town"))
    tree = tree_of(workspace)
    change(workspace, today=Today(add_links(workspace.results.networks(None).mst, 4)[-1]))
    choices, before = workspace.choices, build_study(workspace.results, finish)

    assert len(grow(workspace, tree, 40)) > len(before.matching_links)  # as the Extra links page does
    assert workspace.jobs.start(tasks.pricing(choices, tree), len(before.prices) + 2).wait(120)  # Confidence
    workspace.memo.last_plan = Plan(problem, [Line([0, 1], 10)])  # Lines
    after = build_study(workspace.results, finish)
    assert workspace.choices is choices
    assert (after.matching_links, after.prices, after.plan) == (before.matching_links, before.prices, None)


def test_a_large_city_has_a_match_only_if_its_own_links_are_enough(workspace, monkeypatch):
    monkeypatch.setattr("tnd_app.workspace.results.QUICK_ZONES", 5)
    tree = tree_of(workspace)
    change(workspace, today=Today(workspace.results.networks(None).mst))
    assert build_study(workspace.results, finish).matching_links == ()
    change(workspace, today=Today(grow(workspace, tree, 6)[2].network))
    assert build_study(workspace.results, finish).matching_links is None
    choose(workspace, extra_links=4)
    assert len(build_study(workspace.results, finish).matching_links) == 4


def test_the_extra_links_follow_the_match_until_the_slider_moves(workspace):
    tree = tree_of(workspace)
    change(workspace, today=Today(add_links(tree, 3)[-1]))
    workspace.edit("match", workspace.choices.matching_today(True))
    assert len(build_study(workspace.results, finish).extra_links) == 3
    assert Choices.of(known_study(workspace.results)).settings.extra_links == 3
    choose(workspace, extra_links=1)
    assert len(build_study(workspace.results, finish).extra_links) == 1


def test_edits_cannot_break_rules(workspace):
    tree = tree_of(workspace)
    forbidding = NetworkEdits().forbid(tree, tree.links[0])
    requiring = NetworkEdits().require(tree, (0, 1)).require(tree, (1, 2))
    with pytest.raises(InputError, match="is forbidden"):
        forbidding.add(forbidding.edited, tree.links[0])
    with pytest.raises(InputError, match="is required"):
        requiring.remove(requiring.edited, (1, 2))
    with pytest.raises(RuleConflictError, match="cycle"):
        requiring.require(requiring.edited, (0, 2))


def test_lifting_a_rule_takes_its_edit_back(workspace):
    tree = tree_of(workspace)
    forbidding = NetworkEdits().forbid(tree, tree.links[0])
    assert forbidding.lift(forbidding.edited, tree.links[0]).around_edits() == NetworkEdits()


def test_scenarios_follow_new_trips_for_the_same_zones_only(town):
    peak = Workspace(Choices(town.read("from,to,trips\nBruce,Döwner,5\n"), "Peak"))
    change(peak, scenarios={"Peak": Scenario(tree_of(peak), Rules(required=[(0, 1)]))})
    weekend = rebasing.on_loaded(peak, Study(town.read(), trips_name="Weekend"))
    assert (
        weekend.scenarios["Peak"].network.links == ((1, 3),)
        and weekend.scenarios["Peak"].network.uncarried_trips == 1282.5
    )
    assert weekend.scenarios["Peak"].rules.required == (("Bruce", "Döwner"),)
    assert rebasing.on_loaded(peak, Study(town.read("from,to\nA,B\n", ["A", "B"]))).scenarios == {}


def test_extra_links_are_never_computed_twice(workspace, monkeypatch):
    computed, real = [], tasks.extra_links
    monkeypatch.setattr(
        tasks, "extra_links", lambda *given, **how: (computed.append(step) or step for step in real(*given, **how))
    )
    tree = tree_of(workspace)
    for count in (3, 2, 4):
        grow(workspace, tree, count)
    assert len(computed) == 4

    choose(workspace, extra_links=4)
    opened = Workspace.of(known_study(workspace.results))
    assert grow(opened, tree_of(opened), 6)[-1].network == add_links(tree, 6)[-1] and len(computed) == 6


def test_sets_of_trips_are_added_and_only_a_second_try_replaces_one(town):
    def loaded(trips):
        return Study(town.read(f"from,to,trips\nBruce,Cook,{trips}\n"), "zones", trips_name="trips")

    first = Workspace.of(replace(loaded(1), name="Town"))
    second = rebasing.on_loaded(first, loaded(2))
    assert (second.name, second.trips_name, list(second.other_trips)) == ("Town", "trips (2)", ["trips"])
    assert rebasing.on_trips(Workspace.of(second), "trips").problem.account.used == 1
    assert not rebasing.on_loaded(first, loaded(3), corrects="trips").other_trips


def test_adding_names_loses_no_work(town):
    workspace = Workspace(Choices(town.read(), "Town"))
    tree = tree_of(workspace)
    change(workspace, network=(edits := workspace.choices.network.remove(tree, tree.links[0])))
    workspace.rebase("rename", rebasing.on_problem(workspace, with_zone_names(tree.problem, {"Cook": "The harbour"})))
    assert workspace.choices.network.edited.links == edits.edited.links
    assert workspace.problem.zone_names[2] == "The harbour"
    assert known_trees(workspace) == [tree.links]  # not solved again


def test_a_plan_that_stands_after_a_failed_search_is_held_to_the_new_assumptions(town):
    workspace = Workspace.of(Study(town.read()))
    last = workspace.memo.last_plan = Plan(workspace.problem, [Line([0, 1, 2, 3], 30)])
    choose(workspace, fleet=9, trip_hours=1)
    study = known_study(workspace.results)
    assert study.plan.lines == last.lines
    limits = plan_findings.broken_limits(study.plan, 9, study.rules)
    assert any(notice.summary.startswith("Over the capacity of 70") for notice in limits)


def test_lines_on_screen_go_along_to_other_trips_and_back(town):
    workspace = Workspace.of(Study(town.read(), trips_name="Weekday"))
    choose(workspace, fleet=9)
    last = workspace.memo.last_plan = Plan(workspace.problem, [Line([0, 1, 2, 3], 7.5)])
    saturday = Study(town.read("from,to\nCook,Bruce\n"), trips_name="Saturday")
    workspace.rebase("load", rebasing.on_loaded(workspace, saturday))
    workspace.rebase("use", rebasing.on_trips(workspace, "Weekday"))
    lines, plan = workspace.choices.lines, workspace.results.edited_plan
    assert plan.lines == last.lines
    assert lines.for_other_assumptions().edited is None  # a search found them, so they are planned anew
    assert lines.set_headway(plan, 0, 5).for_other_assumptions().edited[0].headway == 5
