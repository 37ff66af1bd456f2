kind: geometric
start: 0.9
end: 0.5
