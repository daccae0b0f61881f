"""What two or three commands share."""
