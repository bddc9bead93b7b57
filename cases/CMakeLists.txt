radverify_module(cases)
file(GLOB_RECURSE files CONFIGURE_DEPENDS *.toml)
radverify_embed(radverify_cases cases.inc ${files})
