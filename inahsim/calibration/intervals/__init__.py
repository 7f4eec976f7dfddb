"""The procedure behind `rates/uncertainty/japan.toml`, and the scoring of its intervals."""
