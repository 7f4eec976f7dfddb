"""What the methods share: checked frames, bands of age, states, care tables and life tables."""
