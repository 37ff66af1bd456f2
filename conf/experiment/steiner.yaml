# @package _global_
# Do the pheromones help on the NP-hard objective? `puzzle.path=FILES` takes your own graphs.
# This command finds the tuned settings, on other graphs. For the solvers with local search, run it
# with `solver.local_search=true trials=1`.
#   tabuaco tune objective=tree solver=tree_aco,tree_repulsive,tree_tabu solver.guide=false \
#       solver.local_search=false trials=2 tune.ranges=usual tune.evaluations=40 sorties=300 \
#       puzzle=hard puzzle.family=cover,cube,incidence 'puzzle.seed=range(100,106)' reference_effort=0.5
# Its scores are gaps from unproven trees, so a better exact solver may lead it to other settings.
objective: tree
sorties: 300
trials: 2
reference_effort: 1
baseline: tree_aco
report: true
cases: puzzle=hard puzzle.family=cover,cube,incidence puzzle.seed=range(2000,2008) # shared by the grid's lines
grid:
  defaults: >-
    ${cases} solver=tree_random,tree_aco,tree_repulsive,tree_tabu,gw solver.guide=true,false
    solver.local_search=true,false solver.span_and_prune=false,true
  aco_tuned: >- # tuning found nothing better than the defaults
    ${cases} solver=tree_aco +solver.name=tree_aco_tuned solver.guide=false solver.local_search=false
  repulsive_tuned: >-
    ${cases} solver=tree_repulsive +solver.name=tree_repulsive_tuned solver.guide=false solver.local_search=false
    solver.repulsion.start=0.0974 solver.repulsion.end=0.7386 solver.repulsion_weight=3.116
  tabu_tuned: >-
    ${cases} solver=tree_tabu +solver.name=tree_tabu_tuned solver.guide=false solver.local_search=false
    solver.attraction.start=0.8633 solver.attraction.end=0.6846 solver.attraction_weight=0.0934
    solver.repulsion.start=0.9233 solver.repulsion.end=0.3094 solver.repulsion_weight=0.997
  aco_tuned_searching: >-
    ${cases} solver=tree_aco +solver.name=tree_aco_tuned solver.guide=false solver.local_search=true
    solver.attraction.start=0.1007 solver.attraction.end=0.837 solver.attraction.keep=1.0
    solver.attraction_weight=0.2667
  repulsive_tuned_searching: >-
    ${cases} solver=tree_repulsive +solver.name=tree_repulsive_tuned solver.guide=false solver.local_search=true
    solver.repulsion.start=0.3117 solver.repulsion.end=0.714 solver.repulsion_weight=2.309
  tabu_tuned_searching: >-
    ${cases} solver=tree_tabu +solver.name=tree_tabu_tuned solver.guide=false solver.local_search=true
    solver.attraction.start=0.6009 solver.attraction.end=0.8124 solver.attraction_weight=0.913
    solver.repulsion.start=0.805 solver.repulsion.end=0.2944 solver.repulsion_weight=1.672
analysis:
  title: ACO against TabuACO on the Steiner tree
  unit: puzzle
  questions:
    - { title: "Does attraction help?", solver: tree_aco, against: tree_random }
    - { title: "Does repulsion help alone?", solver: tree_repulsive, against: tree_random }
    - { title: "Does repulsion help beside attraction?", solver: tree_tabu, against: tree_aco }
    - title: Tuned, without local search, does attraction help?
      solver: tree_aco_tuned local_search=false
      against: tree_random guide=false local_search=false
    - title: Tuned, without local search, does repulsion help alone?
      solver: tree_repulsive_tuned local_search=false
      against: tree_random guide=false local_search=false
    - title: Tuned, without local search, does repulsion help beside attraction?
      solver: tree_tabu_tuned local_search=false
      against: tree_aco_tuned local_search=false
    - title: Tuned, with local search, does attraction help?
      solver: tree_aco_tuned local_search=true
      against: tree_random guide=false local_search=true
    - title: Tuned, with local search, does repulsion help alone?
      solver: tree_repulsive_tuned local_search=true
      against: tree_random guide=false local_search=true
    - title: Tuned, with local search, does repulsion help beside attraction?
      solver: tree_tabu_tuned local_search=true
      against: tree_aco_tuned local_search=true
