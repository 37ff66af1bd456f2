kind: constant
start: 0.7 # rho throughout the trial; 0.7 is the mean of the linear schedule
end: ${.start}
