include(GoogleTest)

# One test program a module, from the folder of the same name.
foreach(module solver expression input references mms convergence reports cli)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${module}/*.cpp)
  add_executable(${module}_tests ${sources})
  radverify_configure(${module}_tests)
  target_compile_options(${module}_tests PRIVATE -O0)  # tests spend their time in the library
  target_link_libraries(${module}_tests PRIVATE radverify_${module} radverify_input
    GTest::gmock_main fmt::fmt Boost::headers Eigen3::Eigen nlohmann_json::nlohmann_json)
  gtest_discover_tests(${module}_tests TEST_PREFIX ${module}. DISCOVERY_MODE PRE_TEST)
endforeach()

add_executable(rough_problems rough/main.cpp)
radverify_configure(rough_problems)
target_compile_options(rough_problems PRIVATE -O0)
target_link_libraries(rough_problems PRIVATE radverify_convergence fmt::fmt)
add_test(NAME rough.converge COMMAND rough_problems 0 3)

# The link fails if a library is not position-independent. One symbol draws in the whole program.
add_library(shared_user SHARED shared/user.cpp)
radverify_configure(shared_user)
target_link_libraries(shared_user PRIVATE radverify::radverify)
add_executable(shared_caller shared/caller.cpp)
radverify_configure(shared_caller)
target_link_libraries(shared_caller PRIVATE shared_user)
add_test(NAME shared.runs_a_command COMMAND shared_caller run two-beam --model m1 --cells 20)

add_subdirectory(released)
foreach(script check-layers install-packages)
  add_test(NAME scripts.${script} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/${script})
endforeach()

# scripts/fuzz links these; here they are only kept compiling.
file(GLOB harnesses CONFIGURE_DEPENDS fuzz/*.cpp)
add_library(fuzz_harnesses OBJECT ${harnesses})
radverify_configure(fuzz_harnesses)
set_target_properties(fuzz_harnesses PROPERTIES UNITY_BUILD OFF)
target_link_libraries(fuzz_harnesses PRIVATE radverify_input)

# Emitted Python needs NumPy, which the first python3 on the path may lack.
function(radverify_has_numpy result program)
  execute_process(COMMAND ${program} -c "import numpy" RESULT_VARIABLE failed ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(RADVERIFY_PYTHON python3 VALIDATOR radverify_has_numpy REQUIRED)
target_compile_definitions(mms_tests PRIVATE RADVERIFY_PYTHON="${RADVERIFY_PYTHON}")
