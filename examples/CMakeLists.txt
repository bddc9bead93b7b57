# Runs the examples as tests of this repository. Those with a CMakeLists.txt of their own are
# projects to copy; the tutorials build them against the installed package.
add_subdirectory(closure)
add_subdirectory(gtest)
add_subdirectory(library)

set(folder ${CMAKE_CURRENT_BINARY_DIR}/finite-volume)
file(MAKE_DIRECTORY ${folder})
add_custom_command(OUTPUT ${folder}/manufactured.h DEPENDS radverify
  COMMAND radverify mms wave --model m1 --emit c > ${folder}/manufactured.new
  COMMAND ${CMAKE_COMMAND} -E rename ${folder}/manufactured.new ${folder}/manufactured.h)
add_custom_target(manufactured_header DEPENDS ${folder}/manufactured.h)
add_executable(m1 finite-volume/m1.cpp)
add_dependencies(m1 manufactured_header)
target_include_directories(m1 SYSTEM PRIVATE ${folder})
set_target_properties(m1 PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${folder})
foreach(suite suite seeded-fault)
  configure_file(finite-volume/${suite}.toml ${folder} COPYONLY)
endforeach()

foreach(target my_radverify order_test absorber m1)
  radverify_configure(${target})
endforeach()

add_test(NAME examples.finite-volume COMMAND radverify check ${folder}/suite.toml)
add_test(NAME examples.seeded-fault COMMAND radverify check ${folder}/seeded-fault.toml --json -)
set_tests_properties(examples.seeded-fault PROPERTIES
  PASS_REGULAR_EXPRESSION [["observed_order": 1\.0.*"verdict": "fail"]])
add_test(NAME examples.closure-cpp COMMAND my_radverify mms wave --model blend)
add_test(NAME examples.closure-toml
  COMMAND radverify mms wave --model ${CMAKE_CURRENT_SOURCE_DIR}/closure/minerbo-fit.toml)
add_test(NAME examples.gtest COMMAND order_test)
add_test(NAME examples.library COMMAND absorber)
