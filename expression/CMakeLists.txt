radverify_module(expression USES solver)
