// Counter-based randomness: a draw depends on its key and its number, never on which lane asks.
#pragma once

#include "team.hpp"

namespace fjsp {

// One to one in `counter`, so different counters never tie. The constants are MurmurHash3's.
FJSP_INLINE unsigned draw(unsigned key, unsigned counter) {
  unsigned bits = key + counter * 0x9e3779b9u;
  bits = (bits ^ (bits >> 16)) * 0x85ebca6bu;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35u;
  return bits ^ (bits >> 16);
}

// Scales a draw to [0, bound).
FJSP_INLINE int below(unsigned bits, int bound) {
  return static_cast<int>(static_cast<Long>(bits) * bound >> 32);
}

// One draw after another, for a kernel of one lane.
class Dice {
 public:
  FJSP_INLINE void seed(int value) { key_ = draw(0, value), counter_ = 0; }

  FJSP_INLINE unsigned bits() { return draw(key_, counter_++); }
  FJSP_INLINE int below(int bound) { return fjsp::below(bits(), bound); }
  FJSP_INLINE bool one_in(int count) { return below(count) == 0; }

  // In 256ths. It passes each further whole number with half the chance.
  FJSP_INLINE int exponential() {
    const unsigned drawn = bits();
    return static_cast<int>(256 * lowest_bit(drawn | 1u << 23) + (drawn >> 24));
  }

 private:
  unsigned key_ = 0, counter_ = 0;
};

}  // namespace fjsp
