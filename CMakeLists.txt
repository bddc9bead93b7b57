cmake_minimum_required(VERSION 3.25...4.4)
project(radverify VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Verification harness for moment closures of grey radiative transfer")

option(RADVERIFY_TESTS "Build the tests and examples" ${PROJECT_IS_TOP_LEVEL})
option(RADVERIFY_INSTALL "Add install and packaging rules" ${PROJECT_IS_TOP_LEVEL})
option(RADVERIFY_BENCHMARKS "Build the benchmarks" OFF)
option(RADVERIFY_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # there are none, and the scan needs a tool that clang may lack

include(cmake/dependencies.cmake)
include(cmake/modules.cmake)
include(cmake/embed.cmake)

add_subdirectory(solver/common)
add_subdirectory(solver)
add_subdirectory(expression)
add_subdirectory(cases)
add_subdirectory(input)
add_subdirectory(references)
add_subdirectory(mms)
add_subdirectory(convergence)
add_subdirectory(reports)
add_subdirectory(cli)

# The public targets, under the names that find_package(radverify) gives them.
add_library(radverify_all INTERFACE)
target_link_libraries(radverify_all INTERFACE radverify_solver radverify_convergence radverify_cli)
add_library(radverify::radverify ALIAS radverify_all)
add_library(radverify::solver ALIAS radverify_solver)
add_executable(radverify::program ALIAS radverify)

if(RADVERIFY_INSTALL)
  include(cmake/install.cmake)
endif()
if(RADVERIFY_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
if(RADVERIFY_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
