radverify_module(convergence USES solver input references mms LIBRARIES TBB::tbb Boost::headers)
