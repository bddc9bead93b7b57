radverify_module(cli USES reports LIBRARIES CLI11::CLI11)
# Nothing here is hot, and this halves the time to compile it.
target_compile_options(radverify_cli PRIVATE $<$<CONFIG:Release>:-O1>)

add_executable(radverify main.cpp)
radverify_configure(radverify)
target_link_libraries(radverify PRIVATE radverify_cli)
set_target_properties(radverify PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
