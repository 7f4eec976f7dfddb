"""Survey and register records: read, checked, and completed into a starting population."""
