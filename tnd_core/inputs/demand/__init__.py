"""One module for each shape of trips, with the filters and the account."""
