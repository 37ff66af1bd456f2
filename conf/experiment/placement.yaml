# @package _global_
# Does the advantage on K196c100.2 hold wherever the prizes lie?
trials: 20
report: true
grid:
  all: solver=aco,tabu puzzle=K196c100.2 puzzle.seed=range(0,100) sorties=1000,5000
analysis:
  title: Prize placement
  unit: puzzle_seed
