"""What each table holds. `markup` and `latex` give them their forms."""
