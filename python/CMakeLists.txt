# The extension module radverify._core. pip builds it through pyproject.toml.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/radverify)
nanobind_add_module(radverify_python NB_SUPPRESS_WARNINGS core/job.cpp core/module.cpp)
radverify_configure(radverify_python)
target_link_libraries(radverify_python PRIVATE radverify_cli fmt::fmt)
# Another module in the same interpreter may hold other versions of what these hold.
target_link_options(radverify_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
set_target_properties(radverify_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD OFF)

if(SKBUILD)
  install(TARGETS radverify_python DESTINATION radverify)
  return()
endif()

# Links to the sources make the build folder an importable package, for the tests.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/radverify radverify/*)
file(MAKE_DIRECTORY ${package})
list(REMOVE_ITEM sources __pycache__)
foreach(name IN LISTS sources)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/radverify/${name} ${package}/${name} SYMBOLIC)
endforeach()

if(RADVERIFY_TESTS)
  add_test(NAME python.package COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider
    ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(python.package PROPERTIES COST 100 ENVIRONMENT
    "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};RADVERIFY_PROGRAM=$<TARGET_FILE:radverify>")
endif()
