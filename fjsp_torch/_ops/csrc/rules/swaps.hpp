// What TSAB needs of a shop with rules. ../swaps.hpp explains each part.
#pragma once

#include "../random.hpp"
#include "insa.hpp"

namespace fjsp::rules {

class Swaps : public Insa {
 public:
  using Cost = Long;  // the makespan once the sum is low enough, and above any makespan until then
  using Insa::Insa;

  FJSP_INLINE Cost measure() {
    graph.find_slack();
    return cost();
  }

  FJSP_INLINE void publish(int candidate) const { graph.publish(candidate); }

  // Lists the swaps of the neighbourhood N5, along the critical path of one job that holds the
  // objective up. Changeovers and breaks make a block's length depend on its order, so with those
  // the swaps inside it count too.
  FJSP_INLINE int list(int* swaps, const int* excluded) {
    int count = 0;
    bool ends_block = true;
    for (int i = path_end(); graph.is_operation(i);) {
      const Node& later = graph.node[i];
      if (!later.timing.waits_for_machine() || !graph.is_operation(later.prev)) {
        i = binding_predecessor(i), ends_block = true;
        continue;
      }
      const Node& before = graph.node[later.prev];
      const bool begins_block =
          !before.timing.waits_for_machine() || !graph.is_operation(before.prev);
      const bool counts = ends_block || begins_block || later.demand.has_breaks ||
                          graph.tables.machines()[later.machine].changes_over;
      if (counts && !(excluded && excluded[i]) && can_swap(i)) swaps[count++] = i;
      i = later.prev, ends_block = false;
    }
    return count;
  }

  FJSP_INLINE int estimate(int later) const {
    const int first = earlier(later);
    Estimate swapped(graph);
    swapped.after(graph.node[first].prev).run(later);
    swapped.run(first).until(graph.node[later].next);
    return on_scale(swapped.change());
  }

  FJSP_INLINE int as_estimate(Cost other) const {
    const Long change = other - cost();
    return on_scale(graph.minds_makespan ? kTick * change : graph.as_pressure(change));
  }

  FJSP_INLINE int earlier(int later) const { return graph.node[later].prev; }

  FJSP_INLINE void swap(int later) {
    graph.move(earlier(later), graph.node[earlier(later)].option, later);
    graph.retime(), graph.keep();
  }

 private:
  FJSP_INLINE Cost cost() const {
    return graph.minds_makespan ? graph.totals.makespan : kMaxTicks + graph.totals.sum;
  }

  static FJSP_INLINE int on_scale(Long change) {
    return kMaxTicks + static_cast<int>(larger<Long>(-kMaxTicks, smaller<Long>(change, kMaxTicks)));
  }

  // Draws the operation at which the critical path ends. The cost seeds the draw, so that a
  // schedule that TSAB jumps back to has the same path again.
  FJSP_INLINE int path_end() const {
    int end = graph.nowhere;
    unsigned highest = 0;
    for (int k = 0; k < graph.critical_count; ++k) {
      const int i = graph.critical[k], job = graph.node[i].final_of;
      if (job < 0) continue;
      const int its_end = graph.node[i].timing.end;
      if (graph.minds_makespan ? its_end < graph.totals.makespan : !graph.cost(job, its_end))
        continue;
      const unsigned lot = draw(static_cast<unsigned>(cost()), i);
      if (lot >= highest) end = i, highest = lot;
    }
    return end;
  }

  FJSP_INLINE int binding_predecessor(int operation) const {
    int binding = graph.nowhere;
    graph.predecessors(operation, [&](int i) {
      const Node& its = graph.node[i];
      if (its.timing.end + its.lag == graph.node[operation].timing.job_ready) binding = i;
    });
    return binding;
  }

  // A cycle needs a path from the earlier to a predecessor of the later, which would show in the
  // times. Where it might, the swap is tried.
  FJSP_INLINE bool can_swap(int later) {
    const int first = earlier(later);
    if (graph.node[later].timing.job_ready < graph.node[first].timing.end) return true;
    const bool can = graph.move(first, graph.node[first].option, later) == 0;
    graph.undo();
    return can;
  }
};

}  // namespace fjsp::rules
