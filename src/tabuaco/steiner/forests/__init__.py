"""The search for a forest of at most k trees, or for a directed tree whose root is free.

Add a source, with an edge to each node that may be a root, and let each such edge cost a *price*. A
forest of j trees is then one tree from the source, which costs j prices more. So for any price,

    value of any forest of at most k trees >= value of the best tree from the source - k * price.

The main loop finds that tree, and the search adjusts the price until the tree stands for exactly k.
No price may do so, for example where one more tree saves little and two more save much. The search
then branches on whether a node is a root. With k roots fixed, no price is needed.
"""
