"""The objectives, by the names that the setting `objective` takes."""

from tabuaco.objectives.paths.metrics import PATHS
from tabuaco.objectives.tree.metrics import TREE

OBJECTIVES = {objective.name: objective for objective in (PATHS, TREE)}
