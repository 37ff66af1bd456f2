# Elitist Ant System, a baseline from the textbooks.
_target_: tabuaco.Elitist
walk: tour
alpha: 1.0
beta: 0.0
update_every: 10
keep: 0.98
elite: 5.0
repulsion: false # true adds TabuACO's repulsion
