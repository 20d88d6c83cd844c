"""What an engineer specifies for an overhead line."""
