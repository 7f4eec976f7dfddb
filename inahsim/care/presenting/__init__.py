"""The methods' results as files, printed tables and figures."""
