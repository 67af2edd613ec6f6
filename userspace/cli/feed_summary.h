#pragma once

#include "cli/command.h"
#include "feed/reschedule.h"

namespace trammel::cli {

// Tells the user the notes and warnings, and returns the figures.
Summary summarise_feed(const Context& context, const feed::Result& result);

}  // namespace trammel::cli
