cmake_minimum_required(VERSION 3.25)
project(my_closure LANGUAGES CXX)

if(NOT TARGET radverify::radverify)
  find_package(radverify 0.1 REQUIRED)
endif()

add_executable(my_radverify main.cpp)
target_link_libraries(my_radverify PRIVATE radverify::radverify)
