radverify_module(reports USES convergence LIBRARIES nlohmann_json::nlohmann_json)
target_compile_definitions(radverify_reports PRIVATE RADVERIFY_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and this halves the time to compile it.
target_compile_options(radverify_reports PRIVATE $<$<CONFIG:Release>:-O1>)
