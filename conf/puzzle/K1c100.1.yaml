base: "K100.1"
construction: K1c
seed: 0
nests: null
