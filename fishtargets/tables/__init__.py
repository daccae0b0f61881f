"""People's files, in three levels: `formats`, `reading`, then a module for each kind of input."""
