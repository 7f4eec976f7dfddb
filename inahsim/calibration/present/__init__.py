"""The one procedure behind `japan-2020` and the back-tests, from statistics to run files."""
