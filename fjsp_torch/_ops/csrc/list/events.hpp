// A binary heap of events.
#pragma once

#include "../team.hpp"

namespace fjsp::list {

// A moment at which an operation arrives or a machine looks for work.
struct Event {
  int time, node;
  Long bid;  // among events at one time, the least goes first

  FJSP_INLINE bool operator<(const Event& other) const {
    return time != other.time ? time < other.time
           : bid != other.bid ? bid < other.bid
                              : node < other.node;
  }
};

class Events {
 public:
  FJSP_INLINE Events(int most, Arena& arena) : heap_(arena.records<Event>(most)) {}

  FJSP_INLINE bool any() const { return count_ > 0; }
  FJSP_INLINE bool has_before(const Event& event) const { return any() && heap_[0] < event; }
  FJSP_INLINE void clear() { count_ = 0; }
  FJSP_INLINE void add(const Event& event) { rise(count_++, event); }

  FJSP_INLINE Event take_first() {
    const Event first = heap_[0];
    int hole = 0;
    --count_;
    for (int child = 1; child < count_; hole = child, child = 2 * child + 1) {
      child += heap_[child + 1] < heap_[child];
      heap_[hole] = heap_[child];
    }
    rise(hole, heap_[count_]);
    return first;
  }

 private:
  Event* heap_;
  int count_ = 0;

  FJSP_INLINE void rise(int hole, const Event event) {
    for (; hole > 0 && event < heap_[(hole - 1) / 2]; hole = (hole - 1) / 2) {
      heap_[hole] = heap_[(hole - 1) / 2];
    }
    heap_[hole] = event;
  }
};

}  // namespace fjsp::list
