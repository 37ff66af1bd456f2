"""The numbers that tune the search. They decide its speed, and no proof rests on any of them.

Work is counted in the units of `limits.py`. The size of a graph is its nodes plus its edges. A core
is a rooted subproblem that reductions and dual ascents leave open: see `schedule.py`.

The few tuning numbers that kernels read are constants of their own modules, since numba builds
them into the machine code.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """The tuning numbers of one search, grouped by the module that reads them."""

    # The search as a whole (search.py and main_loop.py)

    easy_work: int = 300_000
    """A problem counts as easy until it has taken this much work, plus `easy_work_per_size`."""
    easy_work_per_size: int = 50
    """The work for each node and edge that is added to `easy_work`."""
    large_size: int = 100_000
    """A larger graph is never easy. It gets trees first, as its first bound may come too late."""
    first_trees_work_per_size: int = 30
    """The ants' work on a large graph before any bound, for each node and edge."""
    work_before_helpers: int = 3_000_000
    """Further threads join a search once it has taken this much work."""
    most_size_times_threads: int = 2_000_000
    """Each thread copies the graph, so a large graph gets fewer, though always two if asked."""
    hopeless_work_ratio: float = 10
    """Branching is hopeless if its forecast exceeds this many times its work so far."""
    ants_share: float = 0.25
    """Work for the ants, per unit of work for branching."""
    hopeless_ants_share: float = 1.0
    """Work for the ants, per unit of work for branching that is hopeless."""
    hopeless_stall_window: int = 8
    """The `ascent_stall_window` of hopeless branching, where ascents gain more than splits."""
    annealing_share: float = 3.0
    """Work for annealing, per unit of work for branching that is hopeless."""

    # Forests (forests/)

    forest_least_work: int = 3_000_000
    """The work on a priced problem before its price is reviewed, besides `forest_work_per_size`."""
    forest_work_per_size: int = 100
    """The further work for each node and edge. The sum doubles whenever a price stands."""
    forest_review_work: int = 100_000
    """The work that a review of the price is charged, besides that for the graph's size."""
    forest_recent_count: int = 20
    """How many of the latest forests help to set the first price of a branch."""

    # Forecasts (forecast.py)

    forecast_least_rise: float = 0.01
    """A bound is taken to have risen by at least this share of the gap, so forecasts are finite."""

    # Reductions (reductions/)

    reduction_round_least_shrinkage: float = 0.2
    """The reductions run again if their last round removed this share of the graph."""
    thorough_round_least_shrinkage: float = 0.02
    """The share that takes the place of the last one when the thorough tests take part."""
    extended_tests_most_nodes: int = 200_000
    """The extended tests skip a graph with more nodes, as each takes about a kilobyte."""

    # Branch and bound (branch_and_bound.py)

    few_prizes_share: float = 1 / 30
    """With prizes on fewer of its nodes, an easy problem gets a dual ascent before reductions."""
    ascent_heuristic_share: float = 0.5
    """Work for the primal heuristic, per unit of work for dual ascents."""
    useless_share_to_reduce: float = 0.25
    """The ascents pause for the reductions once they have ruled out this share of the edges."""
    useless_share_to_restart: float = 0.4
    """Branching on a core starts afresh once the LP has ruled out this share of its edges."""
    shrinkage_to_bound_again: float = 0.25
    """A subproblem that reductions shrink by this share is bounded again, and not split."""
    thorough_shrinkage_to_bound_again: float = 0.08
    """The share that takes the place of the last one after the thorough tests."""
    branch_overhead_size: int = 2_000
    """The memory of a branch besides its graph, as a size. A unit is about 100 bytes."""
    open_size_to_dive: int = 2_000_000
    """The search goes depth first while the open branches have this size in all."""
    open_size_to_stop_branching: int = 5_000_000
    """The search leaves the rest to the ants while the open branches are larger in all."""

    # Full tables (dreyfus_wagner.py)

    tables_free_work: int = 100_000
    """A problem whose full tables take no more work is always solved by them."""
    tables_work_ratio: int = 10
    """Before a core is split, full tables may take this many times the search's work so far."""
    tables_most_work: int = 15_000_000
    """Full tables never take more work, because their kernel cannot be stopped halfway."""

    # Dual ascents (bounds/). The tree ants' guide uses the defaults of the first five, so a change
    # to one of those changes the rows that a seed gives.

    ascent_undone_parts: int = 2
    """After n ascents, the next undoes `ascent_undone_parts / (ascent_all_parts + n)` of them."""
    ascent_all_parts: int = 6
    """The constant in the denominator of the share that an ascent undoes."""
    ascent_most_kept: float = 0.9
    """An ascent starts from at most this share of the last one's dual values."""
    ascent_least_weight: float = 0.01
    """The weight of an arc without usage, in the order in which sets are raised."""
    ascent_usage_window: int = 5
    """An arc's usage is a moving average over about this many ascents."""
    ascent_stall_window: int = 4
    """Ascents have stalled when this many have closed less than `ascent_stall_share` of the gap."""
    ascent_stall_share: float = 0.06
    """The share of the gap that a window of ascents must close."""

    # Ants and annealing (heuristics/primal.py)

    exact_wave_work: int = 20_000_000
    """After this much work and `exact_wave_passes`, an ant's paths may be up to twice too long."""
    exact_wave_passes: int = 4
    """The further passes over the graph. The tree solvers of a trial allow more of both."""
    first_cooling_work: int = 60_000_000
    """The length of the first cooling. Each further one is twice as long as the last."""
    hottest_temperature: float = 0.2
    """The temperature at the start of a cooling, as a share of the mean cost of a tree's edges."""
    quenching_point: float = 0.95
    """The share of a cooling after which no loss is accepted."""

    # Recombination (recombination.py)

    recombination_share: float = 0.4
    """Work for recombination, per unit of work for branching and its heuristics."""
    recombination_failures_to_halve: int = 3
    """Recombination's share is halved after this many runs in a row have found nothing."""
    recombination_trees: int = 5
    """How many of the ants' latest trees go into a union."""
    recombination_least_usage: float = 0.3
    """An arc goes into the union if its usage in the dual ascents is higher than this."""
    recombination_most_work: int = 10_000_000
    """The work for one union, besides `recombination_work_per_edge`."""
    recombination_most_share: float = 0.5
    """The cap on `recombination_most_work`, as a share of the search's work so far."""
    recombination_work_per_edge: int = 400
    """The further work for each edge of a union."""

    # The methods' shares of the work on a core (schedule.py). Branching's share is 1.

    first_turn_work: int = 3_000_000
    """Each method starts as if it had had this much work, so those with small shares start late."""
    blocks_head_start: int = 60_000_000
    """The parts that hang from a core get this much work before branching on the core gets any."""
    blocks_share: float = 5.0
    """The share of those parts. Until they are solved, the core gets no programme and no LP."""
    most_scheduled_cores: int = 3
    """Further cores are left to branching, because each LP holds much memory."""
    short_forecast_work: int = 60_000_000
    """A method keeps its whole share while it expects to end within this much work."""
    sparse_edges_per_node: int = 3
    """A graph with fewer is sparse, as grids, streets and Euclidean graphs are."""
    trial_most_terminals: int = 40
    """A sparse graph with no more is tried as a core before it gets the thorough reductions."""
    trial_work: int = 6_000_000
    """The work of that trial, besides `trial_work_per_size`."""
    trial_work_per_size: int = 1_500
    """The trial's further work for each node and edge."""
    programme_most_terminals: int = 400
    """The dynamic programme gets no core with more terminals."""
    programme_most_terminals_times_nodes: int = 10_000_000
    """The largest table of dual shares that the dynamic programme may set up."""
    scattered_nodes_per_terminal: int = 6
    """Terminals are scattered if there are more nodes for each. Otherwise the LP is quicker."""
    programme_scattered_share: float = 40.0
    """The dynamic programme's share on a sparse graph with scattered terminals."""
    programme_crowded_share: float = 0.5
    """The dynamic programme's share on any other sparse graph."""
    programme_dense_terminals: int = 25
    """On a dense graph, the dynamic programme's share is the cube of this over the terminals."""
    programme_dense_most_share: float = 3
    """The cap on the dynamic programme's share on a dense graph."""
    lp_most_edges: int = 30_000
    """The LP gets no core with more edges."""
    lp_sparse_share_factor: float = 200
    """On a sparse graph, the LP's share is this times the number of prizes per edge."""
    lp_sparse_most_share: float = 30
    """The cap on the LP's share on a sparse graph."""
    lp_dense_share_factor: float = 5
    """On a dense graph, the LP's share is this times the number of prizes per edge."""
    lp_dense_most_share: float = 0.15
    """The cap on the LP's share on a dense graph."""

    # The dynamic programme (dynamic_programme/)

    programme_ascents: int = 10
    """How many dual ascents prepare the bound by which states are pruned."""
    programme_step_work: int = 1_500_000
    """The dynamic programme's work before it hands back control."""
    programme_memory: int = 600_000_000
    """The bytes reserved for its tables, of which only those in use are ever touched."""

    # Branch and cut (branch_and_cut.py, bounds/cut_lp.py, bounds/linear_programme.py)

    simplex_step_work: int = 15_000_000
    """The simplex method's work before it hands back control."""
    simplex_least_iterations: int = 100
    """A step of the simplex method may take this many iterations, however large the LP."""
    simplex_most_idle_steps: int = 20
    """The LP is given up after more steps in a row that neither finish nor raise the bound."""
    steepest_edge_most_rows: int = 15_000
    """An LP with more rows is priced by Devex, as nothing can interrupt steepest edge's set-up."""
    lp_heuristic_share: float = 0.1
    """Work for the primal heuristic, per unit of work for the LP."""
    lp_rounding_threshold: float = 0.5
    """The nodes whose values in the LP are higher than this are spanned to give a tree."""
    lp_most_open_branches: int = 100_000
    """The LP is given up when it has more open branches."""
    cut_stall_window: int = 10
    """Cuts have stalled when this many rounds have closed less than `cut_stall_share` of a gap."""
    cut_stall_share: float = 0.05
    """The share of the gap that a window of rounds must close."""
    cut_least_node_value: float = 0.01
    """Cuts are sought only around nodes whose values in the LP are higher than this."""
    cut_most_slack_rounds: int = 3
    """A row leaves the LP for the pool once it has been slack in this many solutions in a row."""
    pool_ascents: int = 6
    """How many dual ascents in random orders fill the pool with cuts at the start."""
    first_cuts_entries_per_arc: int = 40
    """The room for the cuts of one dual ascent, in matrix entries for each arc."""
    new_cuts_entries_per_arc: int = 10
    """The room for the cuts of one round, in matrix entries for each arc."""
    pool_entries_per_arc: int = 100
    """The room for the rows that wait outside the LP, in matrix entries for each arc."""


DEFAULT_SETTINGS = SearchSettings()
