"""stock_recruit"""
