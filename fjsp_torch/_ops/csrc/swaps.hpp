// What TSAB needs of a plain shop: a first schedule, and swaps along its critical path.
#pragma once

#include "insa.hpp"

namespace fjsp {

// A swap is named by the later of its two operations.
template <class Graph>
class Swaps : public Insa<Graph> {
 public:
  using Cost = int;
  using Insa<Graph>::Insa;
  using Insa<Graph>::graph;

  // Looks at the schedule as it is now, and gives its cost.
  FJSP_INLINE Cost measure() { return graph.through(last_ = graph.final_operation()); }
  FJSP_INLINE void publish(int candidate) const { graph.publish(candidate, graph.through(last_)); }

  // Lists the swaps of the neighbourhood N5, along the critical path back from its end. The path
  // takes the job arc on ties. So wherever it takes a machine arc, the job predecessor ends earlier
  // and cannot be reached from that arc's start. Reversing such an arc therefore closes no cycle,
  // even among zero durations.
  FJSP_INLINE int list(int* swaps, const int* excluded) {
    return once_for_all(graph.team, [&] {
      int count = 0;
      const auto add = [&](int later) {
        if (!excluded || !excluded[later]) swaps[count++] = later;
      };
      for (int block_end = last_;;) {
        int block_start = block_end, second = block_end;
        while (graph.head(block_start) > graph.job_head(block_start) &&
               graph.is_operation(graph.machine_prev[block_start])) {
          second = block_start, block_start = graph.machine_prev[block_start];
        }
        const bool is_first = graph.opens_machine(block_start);
        const bool is_last = block_end == last_ && graph.closes_machine(last_);
        if (block_start != block_end) {
          if (!is_last) add(block_end);
          if (!is_first && (is_last || second != block_end)) add(second);
        }
        block_end = graph.job_prev[block_start];
        if (is_first || !graph.is_operation(block_end)) return count;
      }
    });
  }

  // Gives the longest path through either operation after the swap (Taillard, 1994).
  FJSP_INLINE int estimate(int later) const {
    const int earlier = graph.machine_prev[later];
    const int later_end = graph.duration[later] +
                          larger(graph.job_head(later), graph.end[graph.machine_prev[earlier]]);
    const int earlier_remain =
        graph.duration[earlier] +
        larger(graph.job_tail(earlier), graph.remain[graph.machine_next[later]]);
    return larger(later_end + graph.job_tail(later),
                  larger(graph.job_head(earlier), later_end) + earlier_remain);
  }

  // Puts a cost on the scale of the estimates.
  FJSP_INLINE int as_estimate(Cost cost) const { return cost; }

  FJSP_INLINE int earlier(int later) const { return graph.machine_prev[later]; }
  FJSP_INLINE void swap(int later) { graph.move(earlier(later), later, graph.machine_next[later]); }

 private:
  int last_ = 0;
};

}  // namespace fjsp
