#pragma once

int run_from_shared_library(int argc, const char* const* argv);
