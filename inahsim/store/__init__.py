"""The output folder: replicates stored as they finish, `results.h5` and the CSV tables."""
