"""The report's first page stands alone: a recommendation, its figures and map, who loses, and how sure we are."""
