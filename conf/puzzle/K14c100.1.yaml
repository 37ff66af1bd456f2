base: "K100.1"
construction: K14c
seed: 0
nests: null
