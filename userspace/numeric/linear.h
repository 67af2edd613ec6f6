#pragma once

// Dense linear algebra. Eigen does the work; it stays behind this header because it is slow to compile.

#include <cstddef>
#include <optional>
#include <vector>

namespace trammel::numeric {

using Vector = std::vector<double>;

class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t cols) : rows_(rows), cols_(cols), values_(rows * cols) {}
  static Matrix identity(std::size_t size);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t cols() const { return cols_; }
  double& operator()(std::size_t row, std::size_t col) { return values_[col * rows_ + row]; }
  double operator()(std::size_t row, std::size_t col) const { return values_[col * rows_ + row]; }
  // Column after column.
  [[nodiscard]] double* data() { return values_.data(); }
  [[nodiscard]] const double* data() const { return values_.data(); }

 private:
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
  Vector values_;
};

double dot(const Vector& a, const Vector& b);
Matrix transposed(const Matrix& a);
Matrix product(const Matrix& a, const Matrix& b);
Vector product(const Matrix& a, const Vector& b);
Matrix transposed_product(const Matrix& a, const Matrix& b);  // a' b
Vector transposed_product(const Matrix& a, const Vector& b);
Matrix gram(const Matrix& a);  // a' a

struct LeastSquares {
  Vector solution;       // where the rank falls short, the columns that add nothing get 0
  std::size_t rank = 0;  // columns count as dependent below 1e-10 of the largest
  Vector residuals;      // b - a * solution
};
LeastSquares least_squares(const Matrix& a, const Vector& b);

// The lower triangle l with l l' = a; nothing unless `a` is positive definite.
std::optional<Matrix> cholesky(const Matrix& a);
Matrix solve_lower(const Matrix& l, Matrix b);            // l x = b
Vector solve_cholesky(const Matrix& l, const Vector& b);  // l l' x = b
Matrix invert_cholesky(const Matrix& l);                  // the inverse of l l'

struct SymmetricEigen {
  Vector values;   // ascending
  Matrix vectors;  // one a column
};
SymmetricEigen symmetric_eigen(const Matrix& a);

}  // namespace trammel::numeric
