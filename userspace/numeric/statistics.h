#pragma once

#include <span>
#include <vector>

// Each gives 0 for too few values.
namespace trammel::numeric {

double mean(std::span<const double> values);
double rms(std::span<const double> values);
double sample_deviation(std::span<const double> values);
double largest_magnitude(std::span<const double> values);
// Largest minus smallest.
double range(std::span<const double> values);

// Interpolated; `fraction` runs from 0 to 1.
double quantile(std::vector<double> values, double fraction);
double median(std::vector<double> values);
// The standard deviation as the median absolute deviation shows it, which outliers barely move.
double robust_deviation(std::vector<double> values);

}  // namespace trammel::numeric
