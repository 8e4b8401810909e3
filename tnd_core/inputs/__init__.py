"""Files in, a Problem out, with an account of every trip."""
