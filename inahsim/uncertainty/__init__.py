"""What a forecast varies: from a case's settings to the settings of each of its draws."""
