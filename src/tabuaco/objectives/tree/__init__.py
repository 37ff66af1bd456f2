"""The prize-collecting Steiner tree: each edge is paid once, and a prize may be left out."""
