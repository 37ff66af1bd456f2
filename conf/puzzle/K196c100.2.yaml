base: "K100.2"
construction: K196c
seed: 0
nests: null
