# @package _global_
# The 11 rows of the paper's Tables 3.9 and 3.10.
trials: 10
report: true
grid:
  long: >-
    solver=aco,tabu sorties=5000
    puzzle=K100.1,K100.2,K100.3,K1c100.1,K1c100.2,K1c100.3,K14c100.2,K196c100.2
  short: solver=aco,tabu sorties=1000 puzzle=K1c100.3,K14c100.2,K196c100.2
analysis:
  title: "ACO against TabuACO: the paper's tables"
  paper_layout: true
  maps: ["K100.2", "K196c100.2"]
