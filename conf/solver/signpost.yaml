# This project's own extension; not from the paper.
_target_: tabuaco.Signpost
walk: stack
