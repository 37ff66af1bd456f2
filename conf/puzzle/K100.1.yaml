base: "K100.1"
construction: null
seed: 0
nests: null
