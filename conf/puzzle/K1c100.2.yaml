base: "K100.2"
construction: K1c
seed: 0
nests: null
