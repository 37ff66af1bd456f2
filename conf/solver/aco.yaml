# The paper's reference solver: attraction only.
_target_: tabuaco.Aco
walk: stack
attraction:
  schedule: ${schedule.kind}
  start: ${schedule.start}
  end: ${schedule.end}
  keep: 0.99
