kind: constant
start: 0.7 # the mean of the linear schedule
end: ${.start}
