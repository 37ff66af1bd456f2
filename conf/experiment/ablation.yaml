# @package _global_
# Which pheromone does the work? No pheromone, attraction only, repulsion only, and both.
trials: 20
sorties: 1000
report: true
grid:
  fixed: solver=random,aco,repulsive,tabu puzzle=K100.2,K1c100.2 trials=600
  placed: solver=random,aco,repulsive,tabu puzzle=K14c100.2,K196c100.2 puzzle.seed=range(0,30)
analysis:
  title: Each pheromone alone
  unit: puzzle_seed
  maps: ["K196c100.2"]
  plots:
    - { x: solver }
    - { x: solver, metric: gap_pct }
