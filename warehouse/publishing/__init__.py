"""Keep copies of the views where other tools are: in PostgreSQL, or in a folder of Parquet."""
