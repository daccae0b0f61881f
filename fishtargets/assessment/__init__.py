"""What is known of a stock: its status, life history and revenue, and fits to its series."""
