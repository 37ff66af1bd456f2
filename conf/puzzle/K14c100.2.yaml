base: "K100.2"
construction: K14c
seed: 0
nests: null
