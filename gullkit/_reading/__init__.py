"""Field tables, read as people save them: bytes, rows, a table of text, then numbers and times."""
