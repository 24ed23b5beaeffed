"""Files and data frames in; line lists and counts out, with notes on what was read."""
