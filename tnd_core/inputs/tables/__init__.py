"""Any file to named columns: archives, encodings, headings, numbers and times."""
