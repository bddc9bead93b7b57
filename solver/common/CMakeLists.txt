# A library of its own, so that the references link no part of the moment scheme.
radverify_module(common LIBRARIES Boost::headers)
