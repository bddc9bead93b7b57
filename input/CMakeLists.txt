radverify_module(input USES expression cases LIBRARIES tomlplusplus::tomlplusplus)
target_include_directories(radverify_input SYSTEM PRIVATE ${FCCP_INCLUDE_DIR})
