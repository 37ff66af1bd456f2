# @package _global_
# The paper's colonies and the textbooks' differ in three things: the walk, the pheromone and beta. This study changes
# one at a time, and runs each colony without and with repulsion.
#
# None of these placements was used to choose a setting. These commands find the tuned settings:
#   tabuaco tune solver=aco,tabu,mmas,mmas_tabu,acs,acs_tabu,ant_system,elitist,rank_based,best_worst $EFFORT
#   tabuaco tune solver=ant_system,elitist,rank_based,best_worst solver.repulsion=true $EFFORT
# where $EFFORT stands for:
#   tune.ranges=usual solver.walk=stack,tour tune.evaluations=80 puzzle=K14c100.2,K196c100.2
#   'puzzle.seed=range(100,110)' sorties=1000 trials=4
trials: 5
sorties: 1000
report: true
# The grid's lines share these settings.
cases: puzzle=K14c100.2,K196c100.2 puzzle.seed=range(2000,2060)
textbook: mmas,mmas_tabu,acs,acs_tabu,ant_system,elitist,rank_based,best_worst
grid:
  walk: >-
    ${cases} solver=random,repulsive,aco,tabu,${textbook} solver.repulsion=false,true solver.walk=stack,tour
  beta: ${cases} solver=${textbook} solver.repulsion=false,true solver.beta=0,1,2
  # With alpha=0 the pheromone has no say, so the costs alone steer these ants.
  costs_alone: >-
    ${cases} solver=ant_system +solver.name=costs_alone solver.alpha=0 solver.repulsion=false,true solver.beta=1,2
  aco_tuned: >-
    ${cases} solver=aco +solver.name=aco_tuned solver.attraction.start=0.4176 solver.attraction.end=0.3532
    solver.attraction.keep=1.0 solver.walk=tour
  tabu_tuned: >-
    ${cases} solver=tabu +solver.name=tabu_tuned solver.attraction.start=0.3053 solver.attraction.end=0.1077
    solver.attraction.keep=1.0 solver.repulsion.start=0.0069 solver.repulsion.end=0.0106 solver.repulsion.keep=1.0
    solver.walk=tour
  mmas_tuned: >-
    ${cases} solver=mmas +solver.name=mmas_tuned solver.beta=0.0 solver.keep=0.5018 solver.tau_min=0.1194
    solver.update_every=1 solver.walk=tour
  mmas_tabu_tuned: >-
    ${cases} solver=mmas_tabu +solver.name=mmas_tabu_tuned solver.repulsion.start=0.0746 solver.repulsion.end=0.0937
    solver.repulsion.keep=1.0 solver.beta=0.0 solver.keep=0.9709 solver.tau_min=0.01982 solver.update_every=10
    solver.walk=tour
  acs_tuned: >-
    ${cases} solver=acs +solver.name=acs_tuned solver.beta=0.0 solver.q0=0.2318 solver.keep=0.9097
    solver.local_keep=0.8711 solver.tau_max=2.306 solver.update_every=10 solver.walk=tour
  acs_tabu_tuned: >-
    ${cases} solver=acs_tabu +solver.name=acs_tabu_tuned solver.repulsion.start=0.4129 solver.repulsion.end=0.0812
    solver.repulsion.keep=1.0 solver.beta=0.0 solver.q0=0.409 solver.keep=0.9695 solver.local_keep=0.8435
    solver.tau_max=1.523 solver.update_every=10 solver.walk=tour
  ant_system_tuned: >-
    ${cases} solver=ant_system +solver.name=ant_system_tuned solver.beta=0.0 solver.keep=0.9692 solver.update_every=3
    solver.alpha=0.328 solver.walk=tour
  elitist_tuned: >-
    ${cases} solver=elitist +solver.name=elitist_tuned solver.beta=0.0 solver.keep=0.8612 solver.update_every=30
    solver.alpha=0.3 solver.elite=27.47 solver.walk=tour
  rank_based_tuned: >-
    ${cases} solver=rank_based +solver.name=rank_based_tuned solver.beta=0.0 solver.keep=0.94 solver.update_every=30
    solver.alpha=1.316 solver.ranks=2 solver.walk=tour
  best_worst_tuned: >-
    ${cases} solver=best_worst +solver.name=best_worst_tuned solver.beta=0.0 solver.keep=0.5678 solver.update_every=1
    solver.alpha=1.687 solver.mutation_rate=0.6096 solver.mutation_power=1.604 solver.restart_after=100
    solver.walk=tour
  ant_system_tabu_tuned: >-
    ${cases} solver=ant_system +solver.name=ant_system_tuned solver.repulsion.start=0.6305 solver.repulsion.end=0.0141
    solver.repulsion.keep=1.0 solver.beta=0.0 solver.keep=0.9165 solver.update_every=10 solver.alpha=0.382
    solver.walk=tour
  elitist_tabu_tuned: >-
    ${cases} solver=elitist +solver.name=elitist_tuned solver.repulsion.start=0.7245 solver.repulsion.end=0.448
    solver.repulsion.keep=1.0 solver.beta=0.0 solver.keep=0.9942 solver.update_every=10 solver.alpha=1.619
    solver.elite=3.189 solver.walk=tour
  rank_based_tabu_tuned: >-
    ${cases} solver=rank_based +solver.name=rank_based_tuned solver.repulsion.start=0.3902 solver.repulsion.end=0.5218
    solver.repulsion.keep=1.0 solver.beta=0.0 solver.keep=0.9804 solver.update_every=10 solver.alpha=0.339
    solver.ranks=12 solver.walk=tour
  best_worst_tabu_tuned: >-
    ${cases} solver=best_worst +solver.name=best_worst_tuned solver.repulsion.start=0.0244 solver.repulsion.end=0.8746
    solver.repulsion.keep=0.999 solver.beta=0.0 solver.keep=0.8952 solver.update_every=30 solver.alpha=0.832
    solver.mutation_rate=0.4411 solver.mutation_power=0.06547 solver.restart_after=300 solver.walk=tour
analysis:
  title: Walk, pheromone, beta and repulsion
  unit: puzzle_seed
  metric: [path_quality]
  maps: ["K196c100.2"]
  labels: { costs_alone: Costs alone }
  plots:
    - { part: beta, x: beta }
    - { part: walk, x: walk }
  questions:
    - { title: "Does the tour help ants without pheromone?", solver: random walk=tour, against: random walk=stack }
    - { title: "Does the tour help the paper's ACO?", solver: aco walk=tour, against: aco walk=stack }
    - { title: "Does the tour help TabuACO?", solver: tabu walk=tour, against: tabu walk=stack }
    - { title: "On the same walk, does MAX-MIN beat the paper's ACO?", solver: mmas beta=0, against: aco }
    - { title: "On the same walk, does ACS beat TabuACO?", solver: acs beta=0, against: tabu }
    - { title: "Does repulsion help ants without pheromone?", solver: repulsive, against: random }
    - { title: "Does repulsion help the paper's ACO?", solver: tabu, against: aco }
    - { title: "Does repulsion help MAX-MIN?", solver: mmas_tabu, against: mmas }
    - { title: "Does repulsion help ACS?", solver: acs_tabu, against: acs }
    - title: "Does repulsion help Ant System?"
      solver: ant_system repulsion=true
      against: ant_system repulsion=false
    - { title: "Does repulsion help Elitist AS?", solver: elitist repulsion=true, against: elitist repulsion=false }
    - title: "Does repulsion help Rank-based AS?"
      solver: rank_based repulsion=true
      against: rank_based repulsion=false
    - title: "Does repulsion help Best-Worst AS?"
      solver: best_worst repulsion=true
      against: best_worst repulsion=false
    - { title: "Tuned, does repulsion help the paper's ACO?", solver: tabu_tuned, against: aco_tuned }
    - { title: "Tuned, does repulsion help MAX-MIN?", solver: mmas_tabu_tuned, against: mmas_tuned }
    - { title: "Tuned, does repulsion help ACS?", solver: acs_tabu_tuned, against: acs_tuned }
    - title: "Tuned, does repulsion help Ant System?"
      solver: ant_system_tuned repulsion=true
      against: ant_system_tuned repulsion=false
    - title: "Tuned, does repulsion help Elitist AS?"
      solver: elitist_tuned repulsion=true
      against: elitist_tuned repulsion=false
    - title: "Tuned, does repulsion help Rank-based AS?"
      solver: rank_based_tuned repulsion=true
      against: rank_based_tuned repulsion=false
    - title: "Tuned, does repulsion help Best-Worst AS?"
      solver: best_worst_tuned repulsion=true
      against: best_worst_tuned repulsion=false
    - { title: "Tuned, does MAX-MIN beat TabuACO?", solver: mmas_tuned, against: tabu_tuned }
    - { title: "Tuned, does ACS beat TabuACO?", solver: acs_tuned, against: tabu_tuned }
