"""What a command needs from the computer: caches, safe writing, and signals."""
