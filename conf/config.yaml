# docs/colonies/running.md explains each setting.
defaults:
  - _self_
  - puzzle: "K196c100.2"
  - solver: tabu
  - schedule: linear
  - backend: threads
  - experiment: null

objective: paths
rooted: null # for trees: whether the file or the user named a nest
sorties: 5000
trials: 10
seed: 0
max_steps: null # 30 on the paper's puzzles, auto on others
step_budget: null
time_budget: null # seconds of a trial's own processor time
ants: 1
claim: improving
stop_at_optimum: true
move_every: null # for paths: one prize moves after every so many sorties

jobs: null # all cores
out: null # a new folder under outputs/
baseline: null # aco
report: false
optima: null # for trees: a table of puzzle and value, in place of the exact solver
reference_effort: 10 # for trees: the exact solver's work on a puzzle, in units of about a second

tune: # for `tabuaco tune`; see docs/colonies/tuning.md
  evaluations: 50 # for each solver
  held_out: 0.5 # the share of the puzzles
  metric: null # the objective's leading one
  ranges: null # usual gives the built-in solvers a range for each of their main settings

# Experiments fill these in.
grid: {}
analysis:
  title: null
  unit: null
  metric: null
  test: null
  alpha: 0.05
  paper_layout: false
  maps: []
  plots: []
  questions: []
  labels: null # names in print, such as {gw: GW}
