// A binary heap of events.
#pragma once

#include "../team.hpp"

namespace fjsp::rules {

// The moments at which an operation arrives or a machine looks for work, earliest first.
class Events {
 public:
  FJSP_INLINE Events(int most, Arena& arena) : heap_(arena.records<Long>(most)) {}

  FJSP_INLINE bool any() const { return count_ > 0; }
  FJSP_INLINE int time() const { return static_cast<int>(heap_[0] >> 32); }
  FJSP_INLINE int node() const { return static_cast<int>(heap_[0] & kMaxInt); }
  FJSP_INLINE void clear() { count_ = 0; }

  FJSP_INLINE void add(int time, int node) { rise(count_++, Long{time} << 32 | node); }

  FJSP_INLINE void drop_first() {
    int hole = 0;
    --count_;
    for (int child = 1; child < count_; hole = child, child = 2 * child + 1) {
      child += heap_[child + 1] < heap_[child];
      heap_[hole] = heap_[child];
    }
    rise(hole, heap_[count_]);
  }

 private:
  Long* heap_;
  int count_ = 0;

  FJSP_INLINE void rise(int hole, Long event) {
    for (; hole > 0 && event < heap_[(hole - 1) / 2]; hole = (hole - 1) / 2) {
      heap_[hole] = heap_[(hole - 1) / 2];
    }
    heap_[hole] = event;
  }
};

}  // namespace fjsp::rules
