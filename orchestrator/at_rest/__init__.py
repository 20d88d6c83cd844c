"""The command `statics`: the line at rest, as tables and plots."""
