path: null
prizes: null # a table of node and prize, or a list of terminals
skip_absent: false # leave out listed terminals that the graph lacks
nests: null # by default the file's root, or else its first node
construction: null # K1c, K14c or K196c
seed: 0

# The rest is only for files that are ambiguous; see docs/reference/puzzles.md.
encoding: null
delimiter: null
decimal: null
columns: null
prize_columns: null
header: null # true or false
prize_header: null
costs: null # `unit` makes each edge cost 1, and `zero` makes it cost 0
directions: null # `ignore` reads directed edges as undirected
