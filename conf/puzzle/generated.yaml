# A random mesh with binary trees on it, and prizes on random nodes.
nodes: 1000
tree_fraction: 0.9
prize_count: 15
seed: 0
