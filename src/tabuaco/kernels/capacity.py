"""The largest inputs that are accepted; docs/reference/puzzles.md repeats those of puzzles."""

MAX_NODES = 10_000_000
MAX_EDGES = 50_000_000
MAX_FILE_BYTES = 512 * 2**20
# This is far enough below the largest float that no sum or square of costs overflows.
MAX_AMOUNT = 1e100
MAX_SECONDS = 10**7
MAX_SEED = 2**32 - 1
MAX_JOBS = 4096
