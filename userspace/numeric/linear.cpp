#include "numeric/linear.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/QR>

namespace trammel::numeric {
namespace {

Eigen::Index extent(std::size_t size) { return static_cast<Eigen::Index>(size); }

Eigen::Map<const Eigen::MatrixXd> view(const Matrix& a) {
  return {a.data(), extent(a.rows()), extent(a.cols())};
}
Eigen::Map<Eigen::MatrixXd> view(Matrix& a) { return {a.data(), extent(a.rows()), extent(a.cols())}; }
Eigen::Map<const Eigen::VectorXd> view(const Vector& a) { return {a.data(), extent(a.size())}; }
Eigen::Map<Eigen::VectorXd> view(Vector& a) { return {a.data(), extent(a.size())}; }

}  // namespace

Matrix Matrix::identity(std::size_t size) {
  Matrix result(size, size);
  view(result).setIdentity();
  return result;
}

double dot(const Vector& a, const Vector& b) { return view(a).dot(view(b)); }

Matrix transposed(const Matrix& a) {
  Matrix result(a.cols(), a.rows());
  view(result) = view(a).transpose();
  return result;
}

Matrix product(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows(), b.cols());
  view(result).noalias() = view(a) * view(b);
  return result;
}

Vector product(const Matrix& a, const Vector& b) {
  Vector result(a.rows());
  view(result).noalias() = view(a) * view(b);
  return result;
}

Matrix transposed_product(const Matrix& a, const Matrix& b) { return product(transposed(a), b); }

Vector transposed_product(const Matrix& a, const Vector& b) {
  Vector result(a.cols());
  for (std::size_t col = 0; col < a.cols(); ++col) {
    result[col] = view(a).col(extent(col)).dot(view(b));
  }
  return result;
}

Matrix gram(const Matrix& a) {
  Matrix result(a.cols(), a.cols());
  if (a.rows() > 0) {
    view(result).selfadjointView<Eigen::Lower>().rankUpdate(view(a).transpose());
  }
  for (std::size_t col = 0; col < a.cols(); ++col) {
    for (std::size_t row = 0; row < col; ++row) {
      result(row, col) = result(col, row);
    }
  }
  return result;
}

LeastSquares least_squares(const Matrix& a, const Vector& b) {
  LeastSquares result{Vector(a.cols()), 0, b};
  if (a.rows() == 0 || a.cols() == 0) {
    return result;
  }
  Eigen::ColPivHouseholderQR<Eigen::MatrixXd> qr(view(a));
  qr.setThreshold(1e-10);
  const Eigen::Index rank = qr.rank();
  // Eigen's own solve() ignores the threshold.
  Eigen::VectorXd turned = qr.householderQ().transpose() * view(b);
  for (Eigen::Index row = rank; row-- > 0;) {
    turned[row] /= qr.matrixQR()(row, row);
    turned.head(row) -= turned[row] * qr.matrixQR().col(row).head(row);
    view(result.solution)[qr.colsPermutation().indices()[row]] = turned[row];
  }
  result.rank = static_cast<std::size_t>(rank);
  view(result.residuals) -= view(product(a, result.solution));
  return result;
}

std::optional<Matrix> cholesky(const Matrix& a) {
  const Eigen::LLT<Eigen::MatrixXd> factors(view(a));
  Matrix l(a.rows(), a.cols());
  view(l) = factors.matrixL();
  if (factors.info() != Eigen::Success || !view(l).allFinite()) {
    return std::nullopt;
  }
  return l;
}

Matrix solve_lower(const Matrix& l, Matrix b) {
  if (b.rows() > 0 && b.cols() > 0) {
    view(l).triangularView<Eigen::Lower>().solveInPlace(view(b));
  }
  return b;
}

Vector solve_cholesky(const Matrix& l, const Vector& b) {
  Vector x = b;
  view(l).triangularView<Eigen::Lower>().solveInPlace(view(x));
  view(l).transpose().triangularView<Eigen::Upper>().solveInPlace(view(x));
  return x;
}

Matrix invert_cholesky(const Matrix& l) { return gram(solve_lower(l, Matrix::identity(l.rows()))); }

SymmetricEigen symmetric_eigen(const Matrix& a) {
  SymmetricEigen result{Vector(a.rows()), Matrix(a.rows(), a.rows())};
  if (a.rows() > 0) {
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(view(a));
    view(result.values) = solver.eigenvalues();
    view(result.vectors) = solver.eigenvectors();
  }
  return result;
}

}  // namespace trammel::numeric
