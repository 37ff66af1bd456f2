# Best-Worst Ant System, a baseline from the textbooks.
_target_: tabuaco.BestWorst
walk: tour
alpha: 1.0
beta: 0.0
update_every: 10
keep: 0.98
mutation_rate: 0.3
mutation_power: 4.0
restart_after: 1000
repulsion: false # true adds TabuACO's repulsion
