# The paper's ants without any pheromone.
_target_: tabuaco.RandomAnts
walk: stack
