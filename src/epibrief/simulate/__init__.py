"""Parameters in, outbreaks out: compartments, branching processes and networks."""
