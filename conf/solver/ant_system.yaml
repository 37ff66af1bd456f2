# Ant System, a baseline from the textbooks.
_target_: tabuaco.AntSystem
walk: tour
alpha: 1.0
beta: 0.0
update_every: 10
keep: 0.98
repulsion: false # true adds TabuACO's repulsion
