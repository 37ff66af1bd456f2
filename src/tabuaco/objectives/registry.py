"""The objectives, by the names that the setting `objective` takes."""

from tabuaco.objectives.metric import Objective
from tabuaco.objectives.paths.metrics import MOVING_PATHS, PATHS
from tabuaco.objectives.tree.metrics import TREE

# Each objective stands here with every metric that it can have, so paths have offline quality.
OBJECTIVES = {objective.name: objective for objective in (MOVING_PATHS, TREE)}


def objective_for(name: str, moving: bool) -> Objective:
    """Return the objective `name`, with the metric for moving prizes only if they are `moving`."""
    if name == PATHS.name and not moving:
        return PATHS
    return OBJECTIVES[name]
