"""Dynamic microsimulation of Japan's people, kin and households."""
