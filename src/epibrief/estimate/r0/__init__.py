"""The basic reproduction number, from five kinds of data."""
