# Ant Colony System, a baseline from the textbooks.
_target_: tabuaco.Acs
walk: tour
alpha: 1.0
beta: 0.0
update_every: 10
q0: 0.5
keep: 0.9
local_keep: 0.9
tau_max: 3.0
