radverify_module(solver USES common EXCEPT common LIBRARIES Eigen3::Eigen Boost::headers)
