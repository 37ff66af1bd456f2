# @package _global_
# Signpost, this project's own solver, against TabuACO on every puzzle of the catalogue.
trials: 1000
sorties: 1000
baseline: tabu
report: true
grid:
  fixed: solver=tabu,signpost puzzle=K100.*,K1c*
  placed: solver=tabu,signpost puzzle=K14c*,K196c* puzzle.seed=range(1000,1050) trials=20
analysis:
  title: Signpost against TabuACO
  unit: puzzle_seed
  maps: ["K196c100.2"]
