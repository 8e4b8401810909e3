"""What programs can rely on, as plain values. `python -m tests.surface` prints it, to pin a release."""

import inspect
import json
import subprocess
import sys
import tempfile
from dataclasses import fields, is_dataclass
from itertools import chain
from pathlib import Path

import geopandas as gpd
import shapely
import typer

import tnd_core
from tests.core.inputs.supply.test_timetables import feed
from tests.town import CLEAN, Town
from tnd_app.command.cli import app
from tnd_core import analysis
from tnd_core.inputs.options import ReadOptions


def library():
    """Each public name's parameters in order, with their kinds and defaults, and each class's attributes."""
    found = {}
    for module in (tnd_core, analysis):
        for name in module.__all__:
            value, label = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value) and issubclass(value, Exception):
                found[label] = [base.__name__ for base in value.__mro__]
            elif callable(value):
                found[label] = [_parameter(*item) for item in enumerate(inspect.signature(value).parameters.values())]
                found[label] += _attributes(value) if inspect.isclass(value) else []
    problem = tnd_core.Problem([[0, 1], [1, 0]], [[0, 1], [1, 0]])
    found |= {
        "an account": _attributes(type(problem.account)),
        "a solution": _attributes(type(tnd_core.solve(problem))),
    }
    return found | {"options of the readers": list(ReadOptions.__annotations__)}


def _parameter(position, parameter):
    place = "keyword" if parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD) else position
    if parameter.default is parameter.empty:
        if parameter.kind == parameter.VAR_KEYWORD:
            return f"{place} {parameter.name}"
        return f"{place} {parameter.name} is required"
    return f"{place} {parameter.name}={parameter.default!r}"


def _attributes(kind):
    names = {*dir(kind), *(field.name for field in (fields(kind) if is_dataclass(kind) else ()))}
    return [f".{name}" for name in sorted(names) if not name.startswith("_")]


def flags():
    """Each flag, with how many values it takes."""
    command = typer.main.get_command(app)
    return {
        name: [
            f"{flag} takes {0 if option.is_flag else option.nargs}" for option in each.params for flag in option.opts
        ]
        + [f"{option.opts[0]} repeats" for option in each.params if option.multiple]
        for name, each in {"tnd": command, "tnd solve": command.commands["solve"]}.items()
    }


def results():
    """The keys of the JSON and the names of the files, of runs that between them ask for everything."""
    with tempfile.TemporaryDirectory() as name:
        town = Town(Path(name))
        trees = "--forbid City Deakin --extra-links 1 --confidence 1 --target-share 0.9 1.5 --scenario A"
        trees += " --target-passenger-km 1 --entropy-lambda 3 --hub-prices"
        today = town.write("today.csv", "from,to\nCity,Deakin\n")
        found = _run(["--existing", today, *trees.split()], town.folder / "trees")

        lines = "--fleet 4 --plan-seconds 0.1 --trip-hours 10 --match-today --scenario A"
        road = shapely.LineString([(149 + k / 200, -35.305) for k in range(11)])
        files = {
            "--zones": town.write("named.geojson", town.frame().assign(zone_name=list("ABCD")).to_json(drop_id=True)),
            "--demand": town.write("trips.csv", CLEAN + "Bruce,Döwner,900\nMars,Cook,1\n"),
            "--streets": town.write("roads.geojson", gpd.GeoSeries([road], crs=4326).to_json()),
            "--existing": feed(town),
        }
        options = [*chain(*files.items()), "--zone-name", "zone_name", *lines.split()]
        with_lines = _run(options, town.folder / "lines")
    return found | {f"{kind} with lines and streets": names for kind, names in with_lines.items()}


def _run(options, folder):
    command = [sys.executable, "-m", "tnd_app", "solve", "--json", "--out", folder, *options]
    document = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return {"json": sorted(set(_keys(document))), "files": sorted(path.name for path in folder.iterdir())}


def _keys(value, path=""):
    for key, item in value.items() if isinstance(value, dict) else (("[]", item) for item in value):
        yield f"{path}/{key}"
        if isinstance(item, dict | list):
            yield from _keys(item, f"{path}/{key}")


def pages():
    return {"pages": sorted(path.stem for path in Path(tnd_core.__file__).parents[1].glob("pages/*.py"))}


if __name__ == "__main__":
    print(json.dumps(library() | flags() | results() | pages(), indent=1))
