"""Results in words: labels, sentences and tables of text."""
