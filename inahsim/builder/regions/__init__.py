"""Places a starting population's households in regions."""
