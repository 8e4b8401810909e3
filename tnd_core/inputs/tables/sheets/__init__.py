"""A file's cells as text, whether it is delimited text, a workbook or Parquet."""
