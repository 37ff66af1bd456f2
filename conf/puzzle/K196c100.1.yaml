base: "K100.1"
construction: K196c
seed: 0
nests: null
