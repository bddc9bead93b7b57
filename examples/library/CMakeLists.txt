cmake_minimum_required(VERSION 3.25)
project(absorber LANGUAGES CXX)

set(RADVERIFY_URL "" CACHE STRING "Fetch radverify from this git URL, instead of finding it")
set(RADVERIFY_TAG main CACHE STRING "The branch, tag or commit to fetch")

if(RADVERIFY_URL)
  include(FetchContent)
  FetchContent_Declare(radverify GIT_REPOSITORY ${RADVERIFY_URL} GIT_TAG ${RADVERIFY_TAG})
  FetchContent_MakeAvailable(radverify)
elseif(NOT TARGET radverify::solver)
  find_package(radverify 0.1 REQUIRED)
endif()

add_executable(absorber absorber.cpp)
target_link_libraries(absorber PRIVATE radverify::solver)
