# docs/running.md explains each setting.
defaults:
  - _self_
  - puzzle: "K196c100.2"
  - solver: tabu
  - schedule: linear
  - backend: threads
  - experiment: null

sorties: 5000
trials: 10
seed: 0
max_steps: null # 30 on the paper's puzzles, auto on others
step_budget: null
ants: 1
claim: improving
stop_at_optimum: true

jobs: null # all cores
out: null # a new folder under outputs/
baseline: null # aco
report: false

# Experiments fill these in.
grid: {}
analysis:
  title: null
  unit: null
  paper_layout: false
  maps: []
  plots: []
