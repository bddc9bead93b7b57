radverify_module(cli USES reports LIBRARIES CLI11::CLI11)
# Nothing here is hot, and this halves the time to compile it.
target_compile_options(radverify_cli PRIVATE $<$<CONFIG:Release>:-O1>)
