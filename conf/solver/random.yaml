# No pheromone.
_target_: tabuaco.RandomAnts
