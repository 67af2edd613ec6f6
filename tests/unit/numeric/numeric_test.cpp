#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "numeric/linear.h"
#include "numeric/statistics.h"

namespace trammel::numeric {
namespace {

Matrix random_matrix(std::size_t rows, std::size_t cols) {
  std::mt19937 random(1);
  Matrix a(rows, cols);
  std::generate_n(a.data(), rows * cols, [&] { return std::normal_distribution()(random); });
  return a;
}

TEST(Linear, LeastSquaresLeavesADependentColumnOut) {
  Matrix a = random_matrix(20, 4);
  for (std::size_t row = 0; row < a.rows(); ++row) {
    a(row, 3) = 0.1 * a(row, 1);
  }
  const LeastSquares fit = least_squares(a, product(a, Vector{1, 2, 3, 10}));
  EXPECT_EQ(fit.rank, 3U);
  EXPECT_NEAR(fit.solution[1], 3, 1e-12);
  EXPECT_EQ(fit.solution[3], 0);
  EXPECT_LT(largest_magnitude(fit.residuals), 1e-12);
}

TEST(Linear, CholeskySolvesAndInverts) {
  const Matrix a = gram(random_matrix(9, 3));
  const Matrix factor = cholesky(a).value();
  EXPECT_NEAR(solve_cholesky(factor, product(a, Vector{1, 2, 3}))[2], 3, 1e-12);
  const Matrix one = product(a, invert_cholesky(factor));
  EXPECT_NEAR(one(1, 1), 1, 1e-12);
  EXPECT_NEAR(one(0, 2), 0, 1e-12);
  EXPECT_FALSE(cholesky(Matrix(2, 2)));
}

TEST(Statistics, AnOutlierBarelyMovesTheRobustOnes) {
  const Vector values{4, 1, 3, 2, 1000};
  EXPECT_EQ(median(values), 3);
  EXPECT_EQ(quantile(values, 0.125), 1.5);
  EXPECT_NEAR(robust_deviation(values), 1.4826, 1e-9);
  EXPECT_EQ(sample_deviation(Vector{1, 3, 5}), 2);
  EXPECT_EQ(range(Vector{}), 0);
}

}  // namespace
}  // namespace trammel::numeric
