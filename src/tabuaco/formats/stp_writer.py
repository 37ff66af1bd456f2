from tabuaco.puzzles.stp_export import write_stp as write_stp
