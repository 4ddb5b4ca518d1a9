// The lower level for a list: timing a given one, and what TSAB needs to improve it.
#pragma once

#include "../random.hpp"
#include "loading.hpp"

namespace fjsp::list {

// There is no INSA for a list. Without an order, operators.py takes that of INSA on the machines.
class Given {
 public:
  Loading graph;
  Halt halt;

  FJSP_INLINE Given(const Solo&, const Batch& batch, Scratch& scratch)
      : graph(batch, scratch.hot), halt(batch) {}

  FJSP_INLINE void run(int candidate) {
    if (build(candidate)) graph.find_slack(), graph.publish(candidate);
  }

  // If it cannot time the candidate, it publishes why and gives false.
  FJSP_INLINE bool build(int candidate) {
    const bool is_halted = halt.raised(graph.team), is_read = !is_halted && graph.read(candidate);
    if (is_read) graph.time_anew();
    if (!is_read) graph.publish_nothing(candidate, is_halted ? kHalted : kInvalid);
    return is_read;
  }
};

// A swap puts an operation before the one that it waits for, on a machine or elsewhere.
// ../swaps.hpp explains each part.
class Swaps : public Given {
 public:
  using Cost = Long;
  using Given::Given;

  FJSP_INLINE Cost measure() { return graph.find_slack(), cost(); }
  FJSP_INLINE void publish(int candidate) const { graph.publish(candidate); }

  // Lists a few swaps along the critical paths. The cost seeds the draw, so that a schedule that
  // TSAB jumps back to has the same swaps again.
  FJSP_INLINE int list(int* swaps, const int* excluded) {
    const int critical = graph.critical_count;
    int count = 0, drawn = 0;
    for (int k = 0, from = below(draw(static_cast<unsigned>(cost()), 0), critical);
         k < critical && drawn < kMostSwaps; ++k) {
      const int i = graph.critical[(from + k) % critical];
      const int first = earlier(i);
      if (!graph.is_operation(first) || graph.node[first].rank > graph.node[i].rank) continue;
      const bool can = graph.move_before(i, first);
      graph.undo();
      drawn += can;
      if (can && !(excluded && excluded[i])) swaps[count++] = i;
    }
    return count;
  }

  FJSP_INLINE int estimate(int later) {
    const Cost now = cost();
    graph.move_before(later, earlier(later)), graph.rewind(), graph.finish();
    const Long change = cost() - now;
    graph.undo();
    return on_scale(change);
  }

  FJSP_INLINE int as_estimate(Cost other) const { return on_scale(other - cost()); }
  FJSP_INLINE int earlier(int later) const { return graph.node[later].bound_by; }

  FJSP_INLINE void swap(int later) {
    graph.move_before(later, earlier(later)), graph.rewind(), graph.finish(), graph.keep();
  }

 private:
  static constexpr int kMostSwaps = 6;

  // The cost is the makespan once the misses and the sum are low enough. Until then it is above any
  // makespan.
  FJSP_INLINE Cost cost() const {
    const bool is_enough = graph.cost.missed == 0 && graph.cost.sum <= graph.batch.enough;
    return is_enough ? graph.cost.makespan : 2LL * kMaxTicks + graph.value();
  }

  static FJSP_INLINE int on_scale(Long change) {
    return kMaxTicks + static_cast<int>(larger<Long>(-kMaxTicks, smaller<Long>(change, kMaxTicks)));
  }
};

}  // namespace fjsp::list
