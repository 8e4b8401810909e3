"""The searches. Each keeps its compiled kernels apart from the Python that drives them."""
