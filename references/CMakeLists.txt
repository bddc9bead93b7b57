radverify_module(references USES common LIBRARIES Boost::headers)
target_include_directories(radverify_references SYSTEM PRIVATE ${RADVERIFY_FCCP_DIR})
set_source_files_properties(tables/tables.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-truncation>)

file(GLOB tables CONFIGURE_DEPENDS tables/*.csv)
radverify_embed(radverify_references tables.inc ${tables})
