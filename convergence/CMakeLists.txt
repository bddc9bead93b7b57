radverify_module(convergence USES solver)
