# @package _global_
# Does repulsion help a textbook colony too? Each colony runs without and with it, at its defaults and
# tuned. None of these placements was used to choose a setting. This command finds the tuned ones:
#   tabuaco tune solver=aco,tabu,mmas,mmas_tabu,acs,acs_tabu tune.ranges=usual tune.evaluations=80 \
#       puzzle=K14c100.2,K196c100.2 'puzzle.seed=range(100,110)' sorties=1000 trials=4
trials: 10
report: true
# The grid's lines share these settings.
cases:
  sorties: puzzle=K14c100.2,K196c100.2 puzzle.seed=range(2000,2030) sorties=1000
  steps: puzzle=K14c100.2,K196c100.2 puzzle.seed=range(2000,2030) sorties=null step_budget=30000
colonies:
  defaults: solver=random,repulsive,aco,tabu,mmas,mmas_tabu,acs,acs_tabu
  aco_tuned: >-
    solver=aco +solver.name=aco_tuned
    solver.attraction.start=0.6428 solver.attraction.end=0.0996 solver.attraction.keep=1.0
  tabu_tuned: >-
    solver=tabu +solver.name=tabu_tuned
    solver.attraction.start=0.2503 solver.attraction.end=0.2196 solver.attraction.keep=0.999
    solver.repulsion.start=0.0228 solver.repulsion.end=0.0711 solver.repulsion.keep=0.999
  mmas_tuned: solver=mmas +solver.name=mmas_tuned solver.keep=0.5406 solver.tau_min=0.2145
  mmas_tabu_tuned: >-
    solver=mmas_tabu +solver.name=mmas_tabu_tuned solver.keep=0.6611 solver.tau_min=0.2319
    solver.repulsion.start=0.0768 solver.repulsion.end=0.4005
  acs_tuned: >-
    solver=acs +solver.name=acs_tuned
    solver.q0=0.4151 solver.keep=0.9772 solver.local_keep=0.9305 solver.tau_max=3.766
  acs_tabu_tuned: >-
    solver=acs_tabu +solver.name=acs_tabu_tuned
    solver.q0=0.217 solver.keep=0.9546 solver.local_keep=0.9177 solver.tau_max=3.466
    solver.repulsion.start=0.6699 solver.repulsion.end=0.2302
grid:
  defaults_sorties: ${colonies.defaults} ${cases.sorties}
  defaults_steps: ${colonies.defaults} ${cases.steps}
  aco_tuned_sorties: ${colonies.aco_tuned} ${cases.sorties}
  aco_tuned_steps: ${colonies.aco_tuned} ${cases.steps}
  tabu_tuned_sorties: ${colonies.tabu_tuned} ${cases.sorties}
  tabu_tuned_steps: ${colonies.tabu_tuned} ${cases.steps}
  mmas_tuned_sorties: ${colonies.mmas_tuned} ${cases.sorties}
  mmas_tuned_steps: ${colonies.mmas_tuned} ${cases.steps}
  mmas_tabu_tuned_sorties: ${colonies.mmas_tabu_tuned} ${cases.sorties}
  mmas_tabu_tuned_steps: ${colonies.mmas_tabu_tuned} ${cases.steps}
  acs_tuned_sorties: ${colonies.acs_tuned} ${cases.sorties}
  acs_tuned_steps: ${colonies.acs_tuned} ${cases.steps}
  acs_tabu_tuned_sorties: ${colonies.acs_tabu_tuned} ${cases.sorties}
  acs_tabu_tuned_steps: ${colonies.acs_tabu_tuned} ${cases.steps}
analysis:
  title: Repulsion against textbook colonies
  unit: puzzle_seed
  metric: [path_quality, prizes_found]
  maps: ["K196c100.2"]
  questions:
    - { title: "Does repulsion help ants without pheromone?", solver: repulsive, against: random }
    - { title: "Does repulsion help the paper's ACO?", solver: tabu, against: aco }
    - { title: "Does repulsion help MAX-MIN?", solver: mmas_tabu, against: mmas }
    - { title: "Does repulsion help ACS?", solver: acs_tabu, against: acs }
    - { title: "Does MAX-MIN beat TabuACO?", solver: mmas, against: tabu }
    - { title: "Does ACS beat TabuACO?", solver: acs, against: tabu }
    - { title: "Tuned, does repulsion help the paper's ACO?", solver: tabu_tuned, against: aco_tuned }
    - { title: "Tuned, does repulsion help MAX-MIN?", solver: mmas_tabu_tuned, against: mmas_tuned }
    - { title: "Tuned, does repulsion help ACS?", solver: acs_tabu_tuned, against: acs_tuned }
    - { title: "Tuned, does MAX-MIN beat TabuACO?", solver: mmas_tuned, against: tabu_tuned }
    - { title: "Tuned, does ACS beat TabuACO?", solver: acs_tuned, against: tabu_tuned }
