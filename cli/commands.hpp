// One function a command. docs/commands.md says what each does.
#pragma once

#include "cli/console.hpp"
#include "cli/options.hpp"

namespace radverify {

int list_command(const Options& options, Console& console);
int show_command(const Options& options, Console& console);
int run_command(const Options& options, Console& console);
int compare_command(const Options& options, Console& console);
int mms_command(const Options& options, Console& console);
int converge_command(const Options& options, Console& console);
int orders_command(const Options& options, Console& console);
int extrapolate_command(const Options& options, Console& console);
int score_command(const Options& options, Console& console);
int check_command(const Options& options, Console& console);
int report_command(const Options& options, Console& console);

}  // namespace radverify
