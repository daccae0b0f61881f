"""A module a command: its function, its result, and how that result is shown."""
