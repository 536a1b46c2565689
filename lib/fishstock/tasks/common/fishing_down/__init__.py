"""fishing_down"""
