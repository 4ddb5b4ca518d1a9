// The moves of the tabu search, and the running choice of the best.
#pragma once

#include "random.hpp"
#include "team.hpp"

namespace fjsp {

// Puts an operation on a machine, just after `anchor` (an operation, or the machine's gate). In an
// exchange it takes the anchor's place instead, and the anchor takes its place.
struct Move {
  int operation, machine, anchor;
  bool exchange;

  // 20 bits hold any operation or machine, and 21 any anchor: see limits.py.
  FJSP_INLINE Long code() const {
    return Long{operation} << 42 | Long{machine} << 22 | Long{anchor} << 1 | Long{exchange};
  }

  static FJSP_INLINE Move from_code(Long code) {
    return {static_cast<int>(code >> 42), static_cast<int>(code >> 22 & 0xfffff),
            static_cast<int>(code >> 1 & 0x1fffff), (code & 1) != 0};
  }
};

// The move with the least score that a lane has seen. Ties fall at random, but by the move and
// the key alone, so the team's choice does not depend on which lane saw what.
class Choice {
 public:
  FJSP_INLINE explicit Choice(unsigned key) : key_(key) {}

  FJSP_INLINE Long score() const { return score_; }

  // Few moves get past the score, so only those are asked whether they are allowed.
  template <class Allowed>
  FJSP_INLINE void offer(Long score, const Move& move, Allowed allowed) {
    if (score > score_) return;
    const Long code = move.code();
    const Long tie = draw(key_ + static_cast<unsigned>(code >> 32), static_cast<unsigned>(code));
    if (score == score_ && (tie > tie_ || (tie == tie_ && code > code_))) return;
    if (allowed()) score_ = score, tie_ = tie, code_ = code;
  }

  // Leaves every lane with the team's choice.
  template <class Team>
  FJSP_INLINE void agree(const Team& team) {
    const Long score = team.least(score_);
    const Long tie = team.least(score_ == score ? tie_ : kMaxLong);
    code_ = team.least(score_ == score && tie_ == tie ? code_ : kMaxLong);
    score_ = score, tie_ = tie;
  }

  FJSP_INLINE bool found() const { return score_ != kNoScore; }
  FJSP_INLINE Move move() const { return Move::from_code(code_); }

 private:
  static constexpr Long kNoScore = Long{1} << 50;  // above any score, and safe to add to

  unsigned key_;
  Long score_ = kNoScore, tie_ = 0, code_ = 0;
};

}  // namespace fjsp
