"""What the methods return, as plain data. The words for it are in `bracing.report`."""
