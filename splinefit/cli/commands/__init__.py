"""Each command and its flags. Only typer is imported at once, so that `--help` is quick."""
