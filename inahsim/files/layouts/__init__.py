"""Bringing every layout to one: a row for each year, sex and age, and a column for each field."""
