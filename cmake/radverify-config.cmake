# Defines radverify::radverify, radverify::solver and radverify::program.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(tomlplusplus)
find_dependency(TBB)
find_dependency(Threads)

include(${CMAKE_CURRENT_LIST_DIR}/radverify-targets.cmake)
