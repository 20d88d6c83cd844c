"""The one reader of users' tables. Declare `columns`, and pass them to `reader.read_table`."""
