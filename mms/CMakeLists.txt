radverify_module(mms USES input LIBRARIES Eigen3::Eigen Boost::headers)
