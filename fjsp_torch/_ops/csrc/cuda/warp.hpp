// The GPU's team: the 32 lanes of a warp, which is a whole block.
//
// A shuffle or a vote makes the lanes meet but orders none of their memory. Only `sync` does.
#pragma once

#include "../team.hpp"

namespace fjsp {

class Warp {
 public:
  static constexpr int lanes = 32;

  FJSP_INLINE int lane() const { return static_cast<int>(threadIdx.x); }
  FJSP_INLINE void sync() const { __syncwarp(kAll); }
  FJSP_INLINE int share(int value) const { return __shfl_sync(kAll, value, 0); }

  FJSP_INLINE Long sum(Long value) const {
    for (int bit = 1; bit < lanes; bit *= 2) value += __shfl_xor_sync(kAll, value, bit);
    return value;
  }

  FJSP_INLINE Long least(Long value) const {
    for (int bit = 1; bit < lanes; bit *= 2) {
      value = smaller(value, __shfl_xor_sync(kAll, value, bit));
    }
    return value;
  }

  // Goes 32 ints at a time, from the end at which a write can only land on what has been read.
  FJSP_INLINE void shift(int* to, const int* from, int count) const {
    sync();
    for (int done = 0; done < count; done += lanes) {
      const bool active = done + lane() < count;
      const int i = to < from ? done + lane() : count - 1 - done - lane();
      const int value = active ? from[i] : 0;
      sync();  // every lane has read
      if (active) to[i] = value;
    }
    sync();
  }

  // Goes 32 ranks at a time, a lane to each.
  FJSP_INLINE void longest_paths(const Sweep& sweep) const {
    sync();
    for (int first = sweep.from; is_rank(sweep, first); first += lanes * sweep.step) {
      settle(sweep, first);
      sync();  // the next ranks read these lengths
    }
  }

 private:
  static constexpr unsigned kAll = 0xffffffffu;

  // Where a linked operation's length is: still in the making on a lane, or final in memory.
  struct Link {
    bool on_lane;
    int lane;
    unsigned stored;

    FJSP_INLINE unsigned length(unsigned own) const {
      const unsigned theirs = __shfl_sync(kAll, own, lane);
      return on_lane ? theirs : stored;
    }
  };

  static FJSP_INLINE bool is_rank(const Sweep& sweep, int rank) {
    return 0 <= rank && rank < sweep.operations;
  }

  FJSP_INLINE Link link_to(const Sweep& sweep, int first, int linked) const {
    const int holder = (sweep.rank[linked] - first) * sweep.step;
    if (linked < sweep.operations && 0 <= holder && holder < lane()) return {true, holder, 0};
    return {false, 0, static_cast<unsigned>(sweep.length[linked])};
  }

  // Each lane recomputes its length from its links until none changes. Links lead to lower lanes,
  // so from any guess this reaches the one right answer, in as many rounds as the longest chain
  // of changes has operations. The guess is the old length, which a move often leaves as it was;
  // it is unsigned because the first guess of all is whatever the memory held.
  FJSP_INLINE void settle(const Sweep& sweep, int first) const {
    const int none = sweep.operations, rank = first + lane() * sweep.step;
    const bool active = is_rank(sweep, rank);
    const int operation = active ? sweep.order[rank] : none;
    const Link job = link_to(sweep, first, active ? sweep.job_link[operation] : none);
    const Link machine = link_to(sweep, first, active ? sweep.machine_link[operation] : none);
    const unsigned duration = sweep.duration[operation];
    unsigned length = sweep.length[operation], guess;
    do {
      guess = length;
      const unsigned by_job = job.length(guess), by_machine = machine.length(guess);
      length = duration + larger(by_job, by_machine);
    } while (__any_sync(kAll, length != guess));
    if (active) sweep.length[operation] = static_cast<int>(length);
  }
};

}  // namespace fjsp
