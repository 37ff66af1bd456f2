"""What all compiled code shares: compiling, random streams, and graphs as plain arrays."""
