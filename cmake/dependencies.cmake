# Finds every dependency, and names all that are missing in one message.
set(missing "")

# radverify_require(PACKAGE LEAST_VERSION WHAT_TO_INSTALL)
# The version is compared here: asked for 3.4, Eigen 5 would decline as another major release.
macro(radverify_require package least advice)
  find_package(${package} QUIET CONFIG)
  if(NOT ${package}_FOUND)
    string(APPEND missing "\n  ${package} ${least} or later (${advice})")
  elseif(${package}_VERSION AND ${package}_VERSION VERSION_LESS ${least})
    string(APPEND missing "\n  ${package} ${least} or later, not ${${package}_VERSION} (${advice})")
  endif()
endmacro()

radverify_require(Boost 1.74 "its headers; Debian: libboost-dev")
radverify_require(Eigen3 3.4 "Debian: libeigen3-dev")
radverify_require(fmt 9.1 "Debian: libfmt-dev")
radverify_require(nlohmann_json 3.11 "Debian: nlohmann-json3-dev")
radverify_require(tomlplusplus 3.3 "Debian: libtomlplusplus-dev")
radverify_require(CLI11 2.1 "Debian: libcli11-dev")
radverify_require(TBB 2021.8 "oneTBB; Debian: libtbb-dev")
if(RADVERIFY_TESTS)
  radverify_require(GTest 1.12 "for the tests; Debian: libgtest-dev and libgmock-dev")
endif()
if(RADVERIFY_BENCHMARKS)
  radverify_require(benchmark 1.7 "for the benchmarks; Debian: libbenchmark-dev")
endif()

# libcsv has a csv.h too.
function(radverify_is_fccp result folder)
  file(STRINGS ${folder}/csv.h reader REGEX "class LineReader")
  if(NOT reader)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_path(RADVERIFY_FCCP_DIR csv.h PATH_SUFFIXES libfccp fast-cpp-csv-parser
  VALIDATOR radverify_is_fccp)
if(NOT RADVERIFY_FCCP_DIR)
  string(APPEND missing "\n  fast-cpp-csv-parser (its csv.h; Debian: libfccp-dev)")
endif()

if(missing)
  message(FATAL_ERROR "radverify needs these libraries:${missing}\n"
    "Install them, or add where they are to CMAKE_PREFIX_PATH. "
    "On Debian, `scripts/install-packages build` of a checkout installs them all.")
endif()
find_package(Threads REQUIRED)
