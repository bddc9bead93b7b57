// fast-cpp-csv-parser, for the table reader's own sources.
#pragma once

#include <limits>  // the library uses it without including it

#define CSV_IO_NO_THREAD
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wstringop-truncation"
#endif
#include <libfccp/csv.h>
#pragma GCC diagnostic pop
