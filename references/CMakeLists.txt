radverify_module(references USES solver LIBRARIES Boost::boost)
target_include_directories(radverify_references SYSTEM PRIVATE ${FCCP_INCLUDE_DIR})

file(GLOB tables CONFIGURE_DEPENDS tables/*.csv)
radverify_embed(radverify_references tables.inc ${tables})
