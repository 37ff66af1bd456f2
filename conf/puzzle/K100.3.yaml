base: "K100.3"
construction: null
seed: 0
nests: null
