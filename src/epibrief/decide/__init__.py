"""Parameters in, a decision out: one module a question."""
