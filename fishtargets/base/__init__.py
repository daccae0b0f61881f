"""What every part shares: errors, notices, settings, columns and cells."""
