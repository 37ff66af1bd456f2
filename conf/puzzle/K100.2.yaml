base: "K100.2"
construction: null
seed: 0
nests: null
