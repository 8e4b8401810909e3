"""The docs keep up with the code: the reference is current and whole, links lead somewhere, and examples add up."""

import inspect
import re
from dataclasses import fields
from pathlib import Path

import pytest

from docs import make_api
from docs.make_api import Docstring
from tnd_core import Line, Network, Plan, Problem, Service, analysis
from tnd_core.analysis.plans import service_day
from tnd_core.model.operation import Operation

ROOT = Path(__file__).parents[1]
PAGES = sorted([ROOT / "README.md", ROOT / "data/README.md", *(ROOT / "docs").rglob("*.md")])
PUBLIC = make_api.public_names()


def test_the_reference_is_current():
    assert make_api.PAGE.read_text("utf-8") == make_api.page(), "Run `make docs`."


def function_gaps(name, function):
    docstring = Docstring.of(function)
    signature = inspect.signature(function)
    if not docstring.description:
        yield f"{name} has no summary"
    for parameter in (signature.parameters.keys() - {"self"}) ^ docstring.entries("Args").keys():
        yield f"{name}: Args and the signature differ on {parameter}"
    if signature.return_annotation is not None and "Returns" not in docstring.sections:
        yield f"{name} has no Returns"


def class_gaps(name, cls):
    docstring = Docstring.of(cls)
    field_names = {field.name for field in fields(cls)}
    for field in field_names ^ docstring.entries("Attributes").keys():
        yield f"{name}: Attributes and the fields differ on {field}"
    for parameter in inspect.signature(cls).parameters.keys() - field_names - docstring.entries("Args").keys():
        yield f"{name}: Args lacks {parameter}"
    for member in set(dir(cls)) - field_names:
        if member.startswith("_"):
            continue
        function = make_api.function_behind(cls, member)
        if not function.__doc__:
            yield f"{name}.{member} has no docstring"
        elif make_api.is_method(cls, member) and member in make_api.public_attributes()[name]:
            yield from function_gaps(f"{name}.{member}", function)


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_parameter_and_field_is_documented(name):
    value = PUBLIC[name]
    assert value.__doc__
    if inspect.isfunction(value):
        assert not list(function_gaps(name, value))
    elif not make_api.is_error(value):
        assert not list(class_gaps(name, value))


def test_the_library_page_names_everything_public():
    text = (ROOT / "docs/library.md").read_text("utf-8")
    assert not [name for name in PUBLIC if not re.search(rf"`{name.removeprefix('analysis.')}[`(]", text)]


def three_zones():
    """The city of the worked example in workbench.md."""
    distance = [[0, 3, 5], [3, 0, 4], [5, 4, 0]]
    demand = [[0, 100, 50], [0, 0, 80], [0, 0, 0]]
    return Problem(distance, demand, zone_ids=["North", "Centre", "East"])


def test_each_tables_docstring_lists_its_columns_in_order():
    problem = three_zones()
    tree = Network(problem, [(0, 1), (1, 2)])
    networks = {"mst": tree, "mdst": tree, "broken": Network(problem, [(0, 1)])}
    plan = Plan(problem, [Line([0, 1, 2], 10)])
    calls = {
        analysis.compare: [networks],
        analysis.detour_curves: [networks],
        analysis.detours: [tree],
        analysis.hub_confidence: [tree, [tree]],
        analysis.hubs: [tree],
        analysis.link_changes: [tree, tree],
        analysis.link_confidence: [tree, [tree]],
        analysis.riders: [tree, 0, 1],
        analysis.trunk: [tree],
        analysis.zone_detours: [tree],
        analysis.zone_gains: [tree, tree],
        Network.to_frame: [tree],
        Plan.to_frame: [plan],
        Plan.loads: [plan],
        Plan.boardings: [plan],
    }
    for function, arguments in calls.items():
        bullets = re.findall(r"^- (.*?):", Docstring.of(function).sections["Returns"], re.MULTILINE)
        assert re.findall(r"`(\w+)`", " ".join(bullets)) == list(function(*arguments)), function.__qualname__


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_anchors_resolve(page):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if link.startswith(("http://", "https://")):
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    pages = [page.relative_to(ROOT).as_posix() for page in (ROOT / "docs").rglob("*.md")]
    assert not [page for page in pages if f"]({page})" not in readme]


def test_the_worked_example_of_a_network():
    problem = three_zones()
    tree = Network(problem, [("North", "Centre"), ("Centre", "East")])
    assert (tree.length_km, tree.passenger_km, problem.lower_bound) == (7, 970, 870)
    assert analysis.detours(tree)["detour"].max() == 1.4


def test_the_worked_examples_of_lines():
    problem = Problem([[0, 10, 15], [10, 0, 5], [15, 5, 0]], [[0, 3000, 0], [0, 0, 0], [0, 0, 0]])
    line = Line([0, 1], 10)
    plan = Plan(problem, [line], Service(trip_hours=10))
    assert plan.vehicles == 6
    assert [plan.ride_minutes, plan.perceived_minutes, plan.peak_loads[0]] == pytest.approx([24, 34, 50])
    assert Plan(problem, [line, Line([1, 2], 20)]).minutes[0, 2] == pytest.approx(71)
    assert Plan(problem, [line, Line([0, 1], 15)]).wait_minutes == pytest.approx(3)
    assert Plan(problem, [Line([0, 1], 12, one_way=True), Line([1, 0], 12, one_way=True)]).vehicles == 5

    fleet_of_200 = Plan(problem, [Line([0, 1], 52.8 / 200)])
    day = service_day(fleet_of_200, Operation())
    assert day["vehicles"].tolist() == [100, 200, 100, 200, 67]
    assert day["yearly_cost"].sum() == 62_040_000
