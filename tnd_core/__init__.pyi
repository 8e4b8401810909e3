from . import analysis
from .errors import InputError, RuleConflictError, SolverError, TndError
from .inputs.problem import read_problem
from .inputs.supply.barriers import read_barriers
from .inputs.supply.todays_network import read_network, read_plan
from .model.network import Network
from .model.plan import Line, Plan
from .model.problem import Problem
from .model.rules import Rules
from .model.service import Service
from .model.study import Scenario, Study
from .outputs.files.export import export
from .solvers.lines.neighbours import with_neighbours
from .solvers.lines.planning import plan_lines
from .solvers.trees.entropy_score import entropy_score
from .solvers.trees.extra_links import add_links
from .solvers.trees.methods import solve
from .solvers.trees.resampling import resampled_trees
from .solvers.trees.spanning import maximum_demand_tree, minimum_distance_tree
from .storage.study_file import open_study, save_study

__all__ = [
    "InputError",
    "Line",
    "Network",
    "Plan",
    "Problem",
    "RuleConflictError",
    "Rules",
    "Scenario",
    "Service",
    "SolverError",
    "Study",
    "TndError",
    "add_links",
    "analysis",
    "entropy_score",
    "export",
    "maximum_demand_tree",
    "minimum_distance_tree",
    "open_study",
    "plan_lines",
    "read_barriers",
    "read_network",
    "read_plan",
    "read_problem",
    "resampled_trees",
    "save_study",
    "solve",
    "with_neighbours",
]
