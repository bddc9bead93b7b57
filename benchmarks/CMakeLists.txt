file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(radverify_benchmarks ${sources})
radverify_configure(radverify_benchmarks)
target_link_libraries(radverify_benchmarks PRIVATE radverify_convergence radverify_input
  benchmark::benchmark_main fmt::fmt Boost::headers)
