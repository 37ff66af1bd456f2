path: null
prizes: null # a table of node and prize
nests: null # the file's root, else its first node
construction: null # K1c, K14c or K196c
seed: 0

# Only for tables that are ambiguous; see docs/puzzles.md.
encoding: null
delimiter: null
decimal: null
columns: null
prize_columns: null
