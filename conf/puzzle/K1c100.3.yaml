base: "K100.3"
construction: K1c
seed: 0
nests: null
