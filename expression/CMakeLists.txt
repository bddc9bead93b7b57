radverify_module(expression USES common)
