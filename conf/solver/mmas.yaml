# MAX-MIN Ant System, a baseline from the textbooks.
_target_: tabuaco.Mmas
walk: tour
alpha: 1.0
beta: 0.0
update_every: 10
keep: 0.98
tau_min: 0.1
iteration_best: false
restart_after: 0
