"""What is to be optimised: each objective's answer, checker and metrics."""
