#include "interpreter/block.h"

namespace trammel::interpreter {
namespace {

void describe_g_code(int code, Block& block) {
  if (gcode::is_motion_code(code)) {
    block.motion = code;
  } else if (code >= 410 && code <= 421) {
    block.compensation = code;
  }
  block.cancels_length = block.cancels_length || code == 490;
  block.sets_position = block.sets_position || code == 920;
}

void describe_word(const gcode::Token& word, Block& block) {
  block.computed = block.computed || word.text.find_first_of("#[") != std::string_view::npos;
  switch (word.letter) {
    case 'G':
      describe_g_code(code_of(word, 'G'), block);
      break;
    case 'M': {
      const int code = code_of(word, 'M') / 10;
      block.steers = block.steers || code == 98 || code == 99;
      block.kinematics_code = code >= 428 && code <= 430 ? code : block.kinematics_code;
      break;
    }
    case 'F':
      block.feed = literal_value(word);
      break;
    case 'H':
      block.length_tool = literal_value(word);
      break;
    case 'L':
      block.sets_position = block.sets_position || code_of(word, 'L') == 200;
      break;
    case '@':
    case '^':
      block.named |= 03;
      break;
    default:
      if (const std::size_t axis = gcode::axis_letters.find(word.letter); axis != std::string_view::npos) {
        block.named |= gcode::axis_bit(axis);
      }
  }
}

}  // namespace

Block describe(const std::vector<gcode::Token>& tokens) {
  Block block;
  for (const gcode::Token& token : tokens) {
    if (token.kind == gcode::TokenKind::word) {
      describe_word(token, block);
    }
    block.steers = block.steers || token.kind == gcode::TokenKind::control;
    block.optional = block.optional || token.kind == gcode::TokenKind::block_delete;
  }
  return block;
}

}  // namespace trammel::interpreter
