"""daily_catchability"""
