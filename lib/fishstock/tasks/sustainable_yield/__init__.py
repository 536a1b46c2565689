"""sustainable_yield"""
