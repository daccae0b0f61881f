"""Indian Ocean skipjack, after Bentley and Adam (2016)."""
