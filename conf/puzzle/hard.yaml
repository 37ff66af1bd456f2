# A random puzzle for objective=tree whose best tree is hard to find.
family: cover # or cube, incidence, sparse
nodes: 256
seed: 0
