#include "realtime/error_terms.h"

#include <gtest/gtest.h>

#include <cmath>

namespace trammel::rt {
namespace {

Vec3 turned(const Vec3& p, std::size_t axis, double angle) {
  const std::size_t u = (axis + 1) % 3;
  const std::size_t v = (axis + 2) % 3;
  Vec3 result = p;
  result[u] = std::cos(angle) * p[u] - std::sin(angle) * p[v];
  result[v] = std::sin(angle) * p[u] + std::cos(angle) * p[v];
  return result;
}

// The tool tip through exact transforms, one link at a time, with one motion error.
Vec3 exact_tip(const Geometry& geometry, Term term, double value, const Vec3& q, const Vec3& tool) {
  Vec3 tip = geometry.tool - tool;
  for (std::size_t link = 3; link-- > 0;) {
    const std::size_t axis = geometry.chain[link];
    if (axis == moving_axis(term) && error_direction(term) < 3) {
      tip[error_direction(term)] += value;
    } else if (axis == moving_axis(term)) {
      tip = turned(tip, error_direction(term) - 3, value);
    }
    tip[axis] += q[axis] - geometry.reference[axis];
  }
  return tip;
}

TEST(ErrorTerms, AgreeWithExactTransformsInEveryStackingOrder) {
  const Vec3 q{310, -120, 75};
  const Vec3 tool{5, -8, 140};
  for (const char* order : {"XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"}) {
    const Geometry geometry{parse_chain(order).value_or(Chain{}), {20, 30, -40}, {0, 0, 60}};
    for (std::size_t i = 0; i < motion_term_count; ++i) {
      const Term term = term_at(i);
      const Vec3 exact = exact_tip(geometry, term, 1e-5, q, tool) - exact_tip(geometry, term, 0, q, tool);
      EXPECT_LT(norm(unit_effect(geometry, term, q, tool) * 1e-5 - exact), 1e-7)
          << order << " " << term_name(term);
    }
  }
}

TEST(ErrorTerms, SquarenessTurnsTheLineOfTheNamedAxis) {
  const auto miss = [](Term term, const Vec3& travel, std::size_t about) {
    return norm(travel + unit_effect({}, term, travel) * 1e-5 - turned(travel, about, 1e-5));
  };
  EXPECT_LT(miss(Term::EC0Y, {0, 200, 0}, 2), 1e-7);
  EXPECT_LT(miss(Term::EB0Z, {0, 0, 200}, 1), 1e-7);
  EXPECT_LT(miss(Term::EA0Z, {0, 0, 200}, 0), 1e-7);
}

TEST(ErrorTerms, NamesFollowIso230) {
  EXPECT_EQ(term_name(motion_term(0, 5)), "ECX");
  EXPECT_EQ(term_name(motion_term(2, 1)), "EYZ");
  EXPECT_EQ(find_term("ec0y"), Term::EC0Y);
  EXPECT_EQ(find_term("EXW"), std::nullopt);
  for (std::size_t i = 0; i < term_count; ++i) {
    EXPECT_EQ(find_term(term_name(term_at(i))), term_at(i));
  }
}

TEST(ErrorTerms, ChainsMayLeaveAxesOutButNotRepeatThem) {
  EXPECT_EQ(parse_chain("zx"), (Chain{2, 0, 1}));
  for (const char* bad : {"", "XXZ", "XYZX", "XYA"}) {
    EXPECT_EQ(parse_chain(bad), std::nullopt) << bad;
  }
}

}  // namespace
}  // namespace trammel::rt
