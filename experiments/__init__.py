"""Commands for running experiments from a checkout or an installed wheel."""
