from . import analysis
from .analysis.timetables.travel import travel_minutes
from .errors import InputError, RuleConflictError, SolverError, TndError
from .improving import improve
from .inputs.problem import read_problem
from .inputs.supply.barriers import read_barriers
from .inputs.supply.gtfs.timetable import read_timetable
from .inputs.supply.todays_network import read_network, read_plan
from .model.habits import Habits
from .model.network import Network
from .model.plan import Line, Plan
from .model.problem import Problem
from .model.rules import Rules
from .model.service import Service
from .model.study import Scenario, Study
from .model.timetable import Timetable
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
    "Habits",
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
    "Timetable",
    "TndError",
    "add_links",
    "analysis",
    "entropy_score",
    "export",
    "improve",
    "maximum_demand_tree",
    "minimum_distance_tree",
    "open_study",
    "plan_lines",
    "read_barriers",
    "read_network",
    "read_plan",
    "read_problem",
    "read_timetable",
    "resampled_trees",
    "save_study",
    "solve",
    "travel_minutes",
    "with_neighbours",
]
