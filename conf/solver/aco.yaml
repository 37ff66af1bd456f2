# The paper's reference solver: attraction only.
_target_: tabuaco.Aco
attraction:
  schedule: ${schedule.kind}
  start: ${schedule.start}
  end: ${schedule.end}
  keep: 0.99
