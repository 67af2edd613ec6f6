#pragma once

#include <string_view>
#include <vector>

#include "identify/identify.h"
#include "report/page.h"
#include "report/plots.h"

// Sections of a report on a machine's errors.
namespace trammel::identify {

// Two fields of arrows, to one scale.
void add_before_and_after(report::Page& page, const std::vector<report::Arrow>& before,
                          const std::vector<report::Arrow>& after, std::string_view caption);

// The error field, and each term with its uncertainty.
void add_model(report::Page& page, const model::MachineModel& model);

// How well the model explains the readings, then the model.
void add_identification(report::Page& page, const Identification& result);

}  // namespace trammel::identify
