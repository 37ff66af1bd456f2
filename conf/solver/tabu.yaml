# Haynes and Corns' TabuACO.
_target_: tabuaco.TabuAco
walk: stack
attraction:
  schedule: ${schedule.kind}
  start: ${schedule.start}
  end: ${schedule.end}
  keep: 0.99
repulsion:
  schedule: ${schedule.kind}
  start: ${schedule.start}
  end: ${schedule.end}
  keep: 1.0
