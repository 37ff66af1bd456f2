"""The local search: random moves, each kept unless it makes the tree worse."""

from tabuaco.arrays import Floats
from tabuaco.compiling import called, unsigned
from tabuaco.solvers.building.ant import Ant, draw_mood, pick
from tabuaco.solvers.building.draft import Draft, begin
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.mending import mend
from tabuaco.solvers.building.operators.elimination import eliminate
from tabuaco.solvers.building.operators.exchange import exchange
from tabuaco.solvers.building.operators.insertion import insert
from tabuaco.solvers.building.operators.rebuilding import rebuild
from tabuaco.solvers.building.terrain import Terrain
from tabuaco.solvers.chance import uniform


@called
def move(terrain: Terrain, tree: LivingTree, draft: Draft, ant: Ant, k: Floats) -> None:
    stream = ant.stream
    begin(draft)
    node = unsigned(pick(stream, len(tree.holds)))
    if not tree.holds[node] and not terrain.prizes[node]:
        near = 0
        for number in range(
            terrain.first[node], min(terrain.first[node + 1], terrain.first[node] + int(k[15]))
        ):
            near += tree.holds[terrain.arcs[number].head]
            draft.state[0].work += 1
        if near < 2:
            return
    draw_mood(ant, k[0] * uniform(stream), k[1] * uniform(stream))
    choice = uniform(stream)
    if not tree.holds[node]:
        if choice > k[2]:
            return
        insert(terrain, tree, draft, stream, node)
    elif choice < k[3]:
        exchange(terrain, tree, draft, stream, node)
    elif choice < k[3] + k[4]:
        eliminate(terrain, tree, draft, node)
    else:
        rebuild(terrain, tree, draft, node, int(2 * k[5] ** uniform(stream)))
    mend(terrain, tree, draft, ant)
