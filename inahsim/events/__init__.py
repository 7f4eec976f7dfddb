"""The model's rules, a file for each event. `order` lists them, and `step` is what they are given.

Each file opens with its rule, marked as the paper's (Fukawa 2013) or as our choice.
"""
