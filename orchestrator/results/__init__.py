"""What a run leaves: statistics, the verdict, and the files."""
