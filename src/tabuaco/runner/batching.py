"""Cut the missing trials into batches that each take a fraction of a second."""

from collections.abc import Iterator

from tabuaco.arrays import Ints
from tabuaco.runner.worker import Batch

TARGET_SECONDS = 0.25
MAX_SIZE = 256
MAX_GROWTH = 4


class Batcher:
    """Starts each condition with one trial, since a plug-in's trial may take an hour."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._size: dict[str, int] = {}

    def cut(self, condition: str, numbers: Ints) -> Iterator[list[int]]:
        while len(numbers):
            fair_share = -(-len(numbers) // self._workers)
            size = min(self._size.get(condition, 1), fair_share)
            yield numbers[:size].tolist()
            numbers = numbers[size:]

    def learn_from(self, batch: Batch) -> None:
        fitting = int(TARGET_SECONDS * batch.size / max(batch.seconds, 1e-6))
        grown = max(MAX_GROWTH * batch.size, self._size.get(batch.condition, 1))
        self._size[batch.condition] = max(1, min(fitting, grown, MAX_SIZE))
