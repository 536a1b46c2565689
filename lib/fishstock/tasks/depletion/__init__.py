"""depletion"""
