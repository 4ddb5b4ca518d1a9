// A set of ranks, which can be visited in rising order.
#pragma once

#include "../team.hpp"

namespace fjsp::rules {

// There is a bit for each rank, and a further bit for each word of those bits, since most words are
// empty in a large shop.
class Ranks {
 public:
  FJSP_INLINE Ranks(int highest, Arena& arena)
      : groups_(highest / 1024 + 1),
        bits_(arena.records<unsigned>(32 * groups_)),
        words_(arena.records<unsigned>(groups_)) {}

  FJSP_INLINE void clear() {
    for (int word = 0; word < 32 * groups_; ++word) bits_[word] = words_[word / 32] = 0;
  }

  FJSP_INLINE void add(unsigned rank) {
    bits_[rank / 32] |= 1u << rank % 32;
    words_[rank / 1024] |= 1u << rank / 32 % 32;
  }

  // Empties the set. A visit may add higher ranks.
  template <class Visit>
  FJSP_INLINE void drain(Visit visit) {
    for (int group = 0; group < groups_; ++group) {
      for (; words_[group]; words_[group] &= words_[group] - 1) {
        const int word = 32 * group + lowest_bit(words_[group]);
        while (const unsigned bits = bits_[word]) {
          bits_[word] &= bits - 1;
          visit(32 * word + lowest_bit(bits));
        }
      }
    }
  }

 private:
  int groups_;
  unsigned *bits_, *words_;
};

}  // namespace fjsp::rules
