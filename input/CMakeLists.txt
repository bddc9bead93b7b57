radverify_module(input USES solver expression cases LIBRARIES tomlplusplus::tomlplusplus)
target_include_directories(radverify_input SYSTEM PRIVATE ${RADVERIFY_FCCP_DIR})
