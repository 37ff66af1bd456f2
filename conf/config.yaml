# docs/colonies/running.md explains each setting. A null leaves the choice to tabuaco.
defaults:
  - _self_
  - puzzle: "K196c100.2"
  - solver: tabu
  - schedule: linear
  - backend: threads
  - experiment: null

objective: paths
rooted: null # for trees; by default true if the file or the user named a nest
sorties: 5000
trials: 10
seed: 0
common_seeds: false # true gives trial k of every solver the same seed, and pairs the tests
max_steps: null # moves in a sortie; by default 30 on the paper's puzzles, auto on others
step_budget: null
time_budget: null # seconds of a trial's own processor time
ants: 1
claim: improving
stop_at_optimum: true
move_every: null # for paths: one prize moves after every so many sorties

jobs: null # trials that run at once; by default one for each core
out: null # the results folder; by default a new one under outputs/
baseline: null # the solver that the others are tested against; by default aco
report: false
optima: null # for trees: a table of puzzle and value, from which gaps are measured
reference_effort: 10 # for trees: the exact solver's work on a puzzle, in units of about a second

tune: # for `tabuaco tune`; see docs/colonies/tuning.md
  evaluations: 50 # choices of settings to try for each solver
  held_out: 0.5 # the share of the puzzles that the search never sees
  metric: null # what the search improves; by default the objective's leading metric
  ranges: null # `usual` gives the built-in solvers a range for each of their main settings

# An experiment sets the following.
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
