# Ant Colony System with TabuACO's repulsion.
_target_: tabuaco.AcsTabu
walk: tour
alpha: 1.0
beta: 0.0
update_every: 10
q0: 0.5
keep: 0.9
local_keep: 0.9
tau_max: 3.0
repulsion:
  schedule: ${schedule.kind}
  start: ${schedule.start}
  end: ${schedule.end}
  keep: 1.0
