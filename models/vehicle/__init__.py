"""The train and its track."""
