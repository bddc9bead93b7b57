cmake_minimum_required(VERSION 3.25)
project(my_tests LANGUAGES CXX)

find_package(GTest REQUIRED)
if(NOT TARGET radverify::radverify)
  find_package(radverify 0.1 REQUIRED)
endif()

add_executable(order_test order_test.cpp)
target_link_libraries(order_test PRIVATE radverify::radverify GTest::gtest_main)
