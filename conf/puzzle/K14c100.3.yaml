base: "K100.3"
construction: K14c
seed: 0
nests: null
