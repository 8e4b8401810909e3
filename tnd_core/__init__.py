"""Transit network design with spanning trees. docs/library.md describes these names."""

from tnd_core.entropy import entropy_score
from tnd_core.errors import InputError, RuleConflictError, SolverError, TndError
from tnd_core.inputs.problem import read_problem
from tnd_core.inputs.supply.barriers import read_barriers
from tnd_core.inputs.supply.todays_network import read_network
from tnd_core.network import Network
from tnd_core.outputs.export import export
from tnd_core.problem import Problem
from tnd_core.rules import Rules
from tnd_core.solvers.trees.extra_links import add_links
from tnd_core.solvers.trees.methods import solve
from tnd_core.solvers.trees.resampling import resampled_trees
from tnd_core.solvers.trees.spanning import maximum_demand_tree, minimum_distance_tree
from tnd_core.study import Scenario, Study
from tnd_core.study_file import open_study, save_study

__all__ = [
    "InputError",
    "Network",
    "Problem",
    "RuleConflictError",
    "Rules",
    "Scenario",
    "SolverError",
    "Study",
    "TndError",
    "add_links",
    "entropy_score",
    "export",
    "maximum_demand_tree",
    "minimum_distance_tree",
    "open_study",
    "read_barriers",
    "read_network",
    "read_problem",
    "resampled_trees",
    "save_study",
    "solve",
]
