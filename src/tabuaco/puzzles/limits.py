from tabuaco.limits import MAX_AMOUNT, MAX_EDGES, MAX_NODES, MAX_SEED

__all__ = ["MAX_AMOUNT", "MAX_EDGES", "MAX_NODES", "MAX_SEED"]
