"""The local search. Each operator only cuts into a tree; `mend` then rejoins it, or undoes all."""
