"""What watches a population on request: declared tables, life courses and histories.

None of it changes the population, and none is imported or compiled unless a run asks for it.
"""
