// Counter-based randomness: a draw depends on its key and its number, never on which lane asks.
#pragma once

#include "batch.hpp"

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

}  // namespace fjsp
