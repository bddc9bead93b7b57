radverify_module(solver LIBRARIES Eigen3::Eigen Boost::boost)
