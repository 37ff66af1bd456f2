"""The local search: moves at random places, each kept unless it makes the tree worse."""

from tabuaco.compiling import called, unsigned
from tabuaco.solvers.building.ant import Ant, pick, set_mood
from tabuaco.solvers.building.change import Change, begin
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.mending import mend
from tabuaco.solvers.building.operators.elimination import eliminate
from tabuaco.solvers.building.operators.exchange import exchange
from tabuaco.solvers.building.operators.insertion import could_pay, insert
from tabuaco.solvers.building.operators.rebuilding import rebuild
from tabuaco.solvers.building.terrain import Terrain
from tabuaco.solvers.chance import uniform

HORIZON = 600  # nodes that a move's searches pass, at most: it keeps a move local in any graph
# The chance of each move at a node outside the tree, and at one in it. The rest are rebuildings.
INSERTIONS, EXCHANGES, ELIMINATIONS = 0.3, 0.15, 0.15
LARGEST_BALL = 40
LEAST_BREADTH = 6


@called
def move(terrain: Terrain, tree: LivingTree, change: Change, ant: Ant, fetching: float) -> None:
    """`fetching` is the chance that a prize away from the tree is tried."""
    stream = ant.stream
    node, choice = unsigned(pick(stream, len(tree.holds))), uniform(stream)
    begin(change)
    if not tree.holds[node]:
        afar = choice < INSERTIONS * fetching
        if choice > INSERTIONS or not could_pay(terrain, tree, change, node, afar):
            return
        insert(terrain, tree, change, node, 2 + pick(stream, 3))
    elif choice < EXCHANGES:
        exchange(terrain, tree, change, node)
    elif choice < EXCHANGES + ELIMINATIONS:
        eliminate(terrain, tree, change, node)
    else:
        rebuild(terrain, tree, change, node, int(2 * (LARGEST_BALL / 2) ** uniform(stream)))
    _draw_mood(ant)
    mend(terrain, tree, change, ant)


@called
def _draw_mood(ant: Ant) -> None:
    """Mostly sober and narrow, which settles near ties cheaply; now and then wild, or broad."""
    stream = ant.stream
    set_mood(ant, 0.6 * uniform(stream) ** 4, uniform(stream), 0.1 * uniform(stream) ** 2)
    ant.mood[0].breadth = int(LEAST_BREADTH / (1 - uniform(stream)))


@called
def chance_of_fetching(terrain: Terrain, tree: LivingTree) -> float:
    """Few tries, if a small tree lies among so many prizes that they would take all the time."""
    size = prizes = 0
    for node in range(len(tree.holds)):
        size += tree.holds[node]
        prizes += terrain.prizes[node] > 0
    return size / max(size, prizes)
