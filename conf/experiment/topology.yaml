# @package _global_
# Where does the advantage begin? Tree fraction and size vary separately.
trials: 5
sorties: 1000
max_steps: 30
report: true
grid:
  all: >-
    solver=aco,tabu puzzle=generated puzzle.seed=range(0,20)
    puzzle.nodes=600,2000,6000 puzzle.tree_fraction=0,0.25,0.5,0.75,0.9,0.95,0.99,0.995
analysis:
  title: From mesh to tree
  unit: puzzle_seed
  plots:
    - { x: puzzle_tree_fraction, y: puzzle_nodes }
    - { x: puzzle_tree_fraction }
