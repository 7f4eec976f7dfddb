"""Regions: who lives in each at the start, how their rates differ, and the moves between them."""
