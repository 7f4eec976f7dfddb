"""One module a file format. Each turns sheets into the text or bytes of a file."""
