# MAX-MIN Ant System with TabuACO's repulsion.
_target_: tabuaco.MmasTabu
walk: tour
alpha: 1.0
beta: 0.0
update_every: 10
keep: 0.98
tau_min: 0.1
iteration_best: false
restart_after: 0
repulsion:
  schedule: ${schedule.kind}
  start: ${schedule.start}
  end: ${schedule.end}
  keep: 1.0
