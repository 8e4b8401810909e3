"""The dashboard's state, without a browser."""

from dataclasses import replace

import pytest

from tests import plain
from tnd_app.workspace import moving
from tnd_app.workspace import workspace as module
from tnd_app.workspace.draft import Draft
from tnd_app.workspace.steps import build_study, without_waiting
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Line, Plan, RuleConflictError, Rules, Scenario, Study, add_links
from tnd_core.outputs import plan_findings
from tnd_core.problem import with_zone_names


def tree_of(workspace):
    job = workspace.search(workspace.rules)
    job.want(1)
    assert job.wait(120)
    return job.results[0].network


@pytest.fixture
def workspace():
    return Workspace(plain.random_city(12), "Town")


def test_a_result_belongs_to_its_settings_and_is_kept(workspace):
    first, best = workspace.search(Rules()), tree_of(workspace)
    workspace.settings.method, workspace.settings.iterations = "tabu", 0
    assert tree_of(workspace) == workspace.plain_trees.mst != best
    workspace.settings.method = "auto"
    assert workspace.search(Rules()) is first


def test_edits_undo_redo_and_solving_around_them(workspace):
    tree = tree_of(workspace)
    removed, added = tree.links[0], next(iter(set(add_links(tree, 1)[0].links) - set(tree.links)))
    workspace.edits.change(workspace.draft.remove(tree, removed))
    workspace.edits.change(workspace.draft.add(workspace.draft.edited, added))
    edited = workspace.draft.edited
    assert set(edited.links) ^ set(tree.links) == {removed, added}
    workspace.edits.change(workspace.draft.around_edits())
    assert added in tree_of(workspace).links and removed not in tree_of(workspace).links
    for _ in range(4):
        workspace.edits.undo()
    assert workspace.draft == Draft()
    workspace.edits.redo()
    workspace.edits.redo()
    assert workspace.draft.edited == edited


def test_edits_cannot_break_rules(workspace):
    tree = tree_of(workspace)
    forbidding, requiring = Draft().forbid(tree, tree.links[0]), Draft().require(tree, (0, 1)).require(tree, (1, 2))
    with pytest.raises(InputError, match="is forbidden"):
        forbidding.add(forbidding.edited, tree.links[0])
    with pytest.raises(InputError, match="is required"):
        requiring.remove(requiring.edited, (1, 2))
    with pytest.raises(RuleConflictError, match="cycle"):
        requiring.require(requiring.edited, (0, 2))


def test_lifting_a_rule_takes_its_edit_back(workspace):
    tree = tree_of(workspace)
    forbidding = Draft().forbid(tree, tree.links[0])
    assert forbidding.lift(forbidding.edited, tree.links[0]).around_edits() == Draft()


def test_scenarios_follow_new_trips_for_the_same_zones_only(town):
    peak = Workspace(town.read("from,to,trips\nBruce,Döwner,5\n"), "Peak")
    peak.scenarios["Peak"] = Scenario(tree_of(peak), Rules(required=[(0, 1)]))
    weekend = moving.after_loading(peak, Study(town.read(), trips_name="Weekend"))
    assert (
        weekend.scenarios["Peak"].network.links == ((1, 3),)
        and weekend.scenarios["Peak"].network.uncarried_trips == 1282.5
    )
    assert weekend.scenarios["Peak"].rules.required == (("Bruce", "Döwner"),)
    assert moving.after_loading(peak, Study(town.read("from,to\nA,B\n", ["A", "B"]))).scenarios == {}


def test_extra_links_are_never_computed_twice(workspace, monkeypatch):
    computed, real = [], module.extra_links
    monkeypatch.setattr(module, "extra_links", lambda *given: (computed.append(step) or step for step in real(*given)))
    tree = tree_of(workspace)

    def grow(workspace, base, count):
        job = workspace.growth(base)
        job.want(count)
        assert job.wait(120)
        return job.results

    grow(workspace, tree, 3), grow(workspace, tree, 2)
    grow(workspace, tree, 4)
    assert len(computed) == 4

    workspace.settings.extra_links = 4
    opened = Workspace.of(build_study(workspace, without_waiting))
    assert grow(opened, tree_of(opened), 6)[-1].network == add_links(tree, 6)[-1] and len(computed) == 6


def test_sets_of_trips_are_added_and_only_a_second_try_replaces_one(town):
    def loaded(trips):
        return Study(town.read(f"from,to,trips\nBruce,Cook,{trips}\n"), "zones", trips_name="trips")

    first = Workspace.of(replace(loaded(1), name="Town"))
    second = moving.after_loading(first, loaded(2))
    assert (second.name, second.trips_name, list(second.other_trips)) == ("Town", "trips (2)", ["trips"])
    assert moving.with_trips(second, "trips").problem.account.used == 1
    assert not moving.after_loading(first, loaded(3), corrects="trips").other_trips


def test_adding_names_loses_no_work(town):
    old = Workspace(town.read(), "Town")
    tree = tree_of(old)
    old.edits.change(old.draft.remove(tree, tree.links[0]))
    new = moving.moved_to(old, with_zone_names(old.problem, {"Cook": "The harbour"}))
    assert new.draft.edited.links == old.draft.edited.links and new.problem.zone_names[2] == "The harbour"
    assert [found.network.links for found in new.search(new.rules).results] == [tree.links]  # not solved again


def test_a_plan_that_stands_after_a_failed_search_is_held_to_the_new_assumptions(town):
    workspace = Workspace.of(Study(town.read()))
    lines = workspace.lines
    lines.wanted, lines.last = True, Plan(workspace.problem, [Line([0, 1, 2, 3], 30)])
    lines.edits.change(lines.draft.assuming(service=replace(lines.service, trip_hours=1)))
    study = build_study(workspace, without_waiting)
    assert study.plan.lines == lines.last.lines
    assert any(told.startswith("Over the capacity of 70") for told in plan_findings.cautions(study))


def test_lines_on_screen_go_along_to_other_trips_and_back(town):
    first = Workspace.of(Study(town.read(), trips_name="Weekday"))
    first.lines.last = Plan(first.problem, [Line([0, 1, 2, 3], 7.5)])
    second = moving.after_loading(first, Study(town.read("from,to\nCook,Bruce\n"), trips_name="Saturday"))
    back = moving.with_trips(second, "Weekday").lines
    assert back.edited.lines == first.lines.last.lines
    assert back.draft.assuming(fleet=None).edited is None  # a search found them, so they are planned anew
    assert back.draft.set_headway(back.edited, 0, 5).assuming(fleet=None).edited[0].headway == 5
