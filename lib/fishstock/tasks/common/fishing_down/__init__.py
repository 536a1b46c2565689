"""A stock that is fished down, in one season or in a few passes.

The tasks `depletion` and `removal` differ in the files that they read, and share this analysis: a few equal catches get
a removal estimate, and any other series gets the season's fit, whichever task read them.
"""
