base: "K100.3"
construction: K196c
seed: 0
nests: null
