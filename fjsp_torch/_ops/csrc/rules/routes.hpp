// The best ways found so far to put a job's operations on machines, up to one of those operations.
#pragma once

#include "../team.hpp"

namespace fjsp::rules {

struct Route {
  Long harm;           // what the other jobs pay for it, in sixteenths of a tick
  int end;             // of its last operation
  int option, before;  // that operation takes this option, just after this node
  int parent;          // the route up to the operation before
  int row;             // names the row that holds how much it delays each job
};

// The routes stand by rising end and falling harm, so none is worse than another in both.
class Routes {
 public:
  static constexpr int kMost = 8, kRows = kMost + 1;

  FJSP_INLINE void clear() { count_ = 0, used_rows_ = 0; }
  FJSP_INLINE int count() const { return count_; }
  FJSP_INLINE const Route& operator[](int k) const { return routes_[k]; }

  // The row for the next route that is added.
  FJSP_INLINE int free_row() const { return lowest_bit(~used_rows_); }

  // The least harm of any route that ends no later than this.
  FJSP_INLINE Long least_harm_by(int end) const {
    Long least = kMaxLong;
    for (int k = 0; k < count_ && routes_[k].end <= end; ++k) least = routes_[k].harm;
    return least;
  }

  // The route must do less harm than all that end no later. If there are then too many, the first
  // or the last is dropped: whichever is worse when a tick of its end costs `pressure`.
  FJSP_INLINE void add(const Route& route, Long pressure) {
    int place = 0;
    while (place < count_ && routes_[place].end < route.end) ++place;
    while (place < count_ && routes_[place].harm >= route.harm) drop(place);
    for (int k = count_++; k > place; --k) routes_[k] = routes_[k - 1];
    routes_[place] = route, used_rows_ |= 1u << route.row;
    if (count_ <= kMost) return;
    const Route &first = routes_[0], &last = routes_[kMost];
    drop(first.harm - last.harm > pressure * (last.end - first.end) ? 0 : kMost);
  }

 private:
  Route routes_[kMost + 1];
  int count_;
  unsigned used_rows_;  // a bit for each

  FJSP_INLINE void drop(int place) {
    used_rows_ ^= 1u << routes_[place].row;
    for (--count_; place < count_; ++place) routes_[place] = routes_[place + 1];
  }
};

}  // namespace fjsp::rules
