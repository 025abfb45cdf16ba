"""Where one curve of a table ends and the next begins, and which of its rows are no points."""
