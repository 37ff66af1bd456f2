"""The marks by which plain code tells the compiler how to treat it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)
Item = TypeVar("Item")

VIEWS: set[type] = set()
SHARED: set[type] = set()


def rarely(condition: bool) -> bool:
    """Return a condition that is seldom true. The compiler then favours the code that it skips."""
    return condition


@dataclass_transform(frozen_default=True)
def view(cls: Class) -> Class:
    """Make a dataclass that compiled code passes by value. Its fields never change."""
    VIEWS.add(dataclass(cls, repr=False, eq=False))
    return cls


@dataclass_transform()
def shared(cls: Class) -> Class:
    """Make a dataclass that compiled code passes by reference, so that its fields can change.

    An instance lives in the frame of the function that made it, which must not return it.
    """
    SHARED.add(dataclass(cls, repr=False, eq=False))
    return cls


class Series(Generic[Item]):
    """A view that a rule can loop over. A cursor is a number that says where an item is."""

    _start: int  # the cursor of the first item
    _count: int

    def _item(self, cursor: int) -> Item:
        raise NotImplementedError

    def _after(self, cursor: int) -> int:
        return cursor + 1

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Item]:
        cursor = self._start
        for _ in range(self._count):
            yield self._item(cursor)
            cursor = self._after(cursor)
