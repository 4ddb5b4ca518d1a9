// What the tabu search may not undo yet.
#pragma once

#include "random.hpp"
#include "team.hpp"

namespace fjsp {

template <class Team>
class TabuList {
 public:
  int step = 0;
  int best = 0;  // a move that promises a makespan below this is never tabu

  FJSP_INLINE TabuList(const Team& team, const Batch& batch, Scratch& scratch)
      : team_(team),
        operations_(batch.operations),
        settled_until_(scratch.hot.take(batch.operations)),
        reversed_until_(scratch.cold.take(kPairs)) {}

  FJSP_INLINE void clear() {
    fill(team_, settled_until_, operations_, 0);
    fill(team_, reversed_until_, kPairs, 0);
    step = 0, best = kMaxInt;
  }

  // An operation that has changed machine stays there for a while.
  FJSP_INLINE bool is_settled(int operation) const { return settled_until_[operation] > step; }
  FJSP_INLINE void settle(int operation, int steps) {
    once(team_, [&] { settled_until_[operation] = after(steps); });
  }

  // An operation that was just before another may not come before it again for a while.
  FJSP_INLINE bool is_reversed(int earlier, int later) const { return pair(earlier, later) > step; }
  FJSP_INLINE void reverse(int earlier, int later, int steps) {
    once(team_, [&] { pair(earlier, later) = after(steps); });
  }

 private:
  // Pairs share a small hash table, not one of operations squared. So few are tabu at a time that
  // a collision is rare, and it only hides a move for some steps.
  static constexpr int kPairBits = 12, kPairs = 1 << kPairBits;

  const Team team_;
  const int operations_;
  int *settled_until_, *reversed_until_;

  FJSP_INLINE int& pair(int earlier, int later) const {
    return reversed_until_[(earlier * 0x9e3779b1u + later * 0x85ebca6bu) >> (32 - kPairBits)];
  }

  FJSP_INLINE int after(int steps) const { return smaller(step, kMaxInt - steps - 1) + steps + 1; }
};

}  // namespace fjsp
