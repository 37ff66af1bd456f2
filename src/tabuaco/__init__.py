"""Compare ant colony solvers on rooted prize-collecting Steiner puzzles."""
