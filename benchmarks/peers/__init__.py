"""The same demography in two other frameworks, written as their manuals teach."""
