# @package _global_
# Does the advantage survive longer sorties? 30,000 steps are 1,000 sorties of 30 moves.
trials: 10
report: true
grid:
  equal_sorties: >-
    solver=aco,tabu puzzle=K196c100.2 puzzle.seed=range(0,20)
    max_steps=20,30,50,100,300,1000 sorties=1000
  # Sorties are set so high that only the step budget ends a trial.
  equal_steps: >-
    solver=aco,tabu puzzle=K196c100.2 puzzle.seed=range(0,20)
    max_steps=20,30,50,100,300,1000 sorties=30000 step_budget=30000
analysis:
  title: The length of a sortie
  unit: puzzle_seed
  plots:
    - { x: max_steps }
