"""People, couples and households: their arrays, kin chains, verbs and invariants."""
