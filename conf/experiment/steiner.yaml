# @package _global_
# Do the pheromones help on the NP-hard objective? `puzzle.path=FILES` takes your own graphs.
objective: tree
trials: 3
reference_effort: 2
baseline: tree_aco
report: true
grid:
  equal_sorties: >-
    solver=tree_random,tree_aco,tree_repulsive,tree_tabu,aco,tabu,gw solver.local_search=true,false
    puzzle=hard puzzle.family=cover,cube,incidence puzzle.seed=range(0,5)
    sorties=300
  equal_time: >-
    solver=tree_random,tree_aco,tree_repulsive,tree_tabu,aco,tabu,gw solver.local_search=true,false
    puzzle=hard puzzle.family=cover,cube,incidence puzzle.seed=range(0,5)
    sorties=null time_budget=0.1
analysis:
  title: ACO against TabuACO on the Steiner tree
  unit: puzzle
  questions:
    - { title: "Does attraction help?", solver: tree_aco, against: tree_random }
    - { title: "Does repulsion help beside attraction?", solver: tree_tabu, against: tree_aco }
    - { title: "Does repulsion help alone?", solver: tree_repulsive, against: tree_random }
    - { title: "How far behind are the paper's ants?", solver: tabu, against: tree_tabu }
    - { title: "How far behind is Goemans-Williamson?", solver: gw, against: tree_tabu }
