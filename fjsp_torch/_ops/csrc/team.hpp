// A team is the lanes that share one candidate: one on the CPU, a warp on a GPU.
//
// All lanes follow the same control flow and keep the same values in their variables. They write
// to memory only within `each`, `once`, `shift` and `longest_paths`, which all begin and end with
// a barrier; so anywhere else any lane may read anything. A team type gives:
//
//   lanes, lane()            how many lanes there are, and which this is
//   sync()                   the barrier
//   share(value)             lane 0's int, for all lanes
//   sum(value), least(value) reductions, for all lanes
//   shift(to, from, count)   copy ints between ranges that may overlap
//   longest_paths(sweep)     see Sweep
#pragma once

#include "batch.hpp"

namespace fjsp {

template <class T>
FJSP_INLINE T larger(T a, T b) {
  return a < b ? b : a;
}

template <class T>
FJSP_INLINE T smaller(T a, T b) {
  return b < a ? b : a;
}

// Gives the position of the lowest set bit, of which there must be one.
FJSP_INLINE int lowest_bit(unsigned bits) {
#if defined(__CUDACC__)
  return __ffs(bits) - 1;
#elif defined(__GNUC__)
  return __builtin_ctz(bits);
#else
  int position = 0;
  while (!(bits >> position & 1)) ++position;
  return position;
#endif
}

// For each operation in order[from], order[from + step], ... up to either end of the order:
//   length = duration + max(length of its job link, length of its machine link).
// The links of an operation come before it in the sweep, or are nodes from `operations` up, whose
// lengths are fixed.
struct Sweep {
  int* length;
  const int *job_link, *machine_link, *duration, *order, *rank;
  int operations, from, step;
};

// Shares out the indices [begin, end) for reading.
template <class Team, class Visit>
FJSP_INLINE void scan(const Team& team, int begin, int end, Visit visit) {
#if defined(__CUDACC__)
#pragma unroll 1  // a lane seldom has many indices, and unrolling costs registers
#endif
  for (int i = begin + team.lane(); i < end; i += Team::lanes) visit(i);
}

// Shares out the indices [begin, end) for writing.
template <class Team, class Visit>
FJSP_INLINE void each(const Team& team, int begin, int end, Visit visit) {
  team.sync();
  scan(team, begin, end, visit);
  team.sync();
}

// Does work that cannot be shared, on the first lane.
template <class Team, class Work>
FJSP_INLINE void once(const Team& team, Work work) {
  team.sync();
  if (team.lane() == 0) work();
  team.sync();
}

// Does work that cannot be shared, and gives its int to all lanes.
template <class Team, class Work>
FJSP_INLINE int once_for_all(const Team& team, Work work) {
  int value = 0;
  once(team, [&] { value = work(); });
  return team.share(value);
}

template <class Team, class Holds>
FJSP_INLINE bool all_of(const Team& team, int count, Holds holds) {
  int failures = 0;
  scan(team, 0, count, [&](int i) { failures += !holds(i); });
  return team.sum(failures) == 0;
}

template <class Team>
FJSP_INLINE void copy(const Team& team, int* to, const int* from, int count) {
  each(team, 0, count, [=](int i) { to[i] = from[i]; });
}

template <class Team>
FJSP_INLINE void fill(const Team& team, int* to, int count, int value) {
  each(team, 0, count, [=](int i) { to[i] = value; });
}

// Looks at the halt flag now and then: on a GPU it lies in the host's memory.
class Halt {
 public:
  FJSP_INLINE explicit Halt(const Batch& batch)
      : flag_(batch.halt), interval_(1 + 65536 / batch.operations) {}

  template <class Team>
  FJSP_INLINE bool raised(const Team& team) {
    if (!flag_ || --countdown_ > 0) return false;
    const bool set = team.share(team.lane() == 0 ? *flag_ : 0) != 0;
    countdown_ = set ? 0 : interval_;
    return set;
  }

 private:
  const volatile int* flag_;
  int interval_, countdown_ = 0;
};

}  // namespace fjsp
