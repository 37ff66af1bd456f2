# The paper's ants with repulsion only.
_target_: tabuaco.RepulsiveAco
walk: stack
repulsion:
  schedule: ${schedule.kind}
  start: ${schedule.start}
  end: ${schedule.end}
  keep: 1.0
