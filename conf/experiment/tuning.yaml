# @package _global_
# How fast should repulsion be laid, how long should it last, and does the schedule matter?
# A deposit moves a value by the share 1 - rho, so a small rho is a fast deposit.
trials: 20
sorties: 1000
report: true
grid:
  repulsion: >-
    solver=aco,tabu puzzle=K196c100.2 puzzle.seed=range(0,20)
    solver.repulsion.schedule=constant solver.repulsion.start=0,0.25,0.5,0.75,0.9,0.99
    solver.repulsion.keep=0.9,0.99,0.999,0.9999,1
  schedules: >-
    solver=aco,tabu puzzle=K196c100.2 puzzle.seed=range(0,20)
    schedule=constant,linear,geometric
analysis:
  title: Deposit, evaporation and schedules
  unit: puzzle_seed
  plots:
    - { part: repulsion, x: repulsion_start, y: repulsion_keep }
    - { part: schedules, x: attraction_schedule }
