// Times a change to the list only as far as it takes to tell whether the annealer accepts it.
//
// Behind the part that has changed, the old slack and pressure still hold, so most bad changes show
// within a few operations. With breaks or a choice of operators this can drop a good change, but it
// never accepts a bad one.
#pragma once

#include "sorting.hpp"

namespace fjsp::list {

class Verdict {
 public:
  // The objective may grow by `allowance`, in sixteenths of a tick. The random `bits` decide
  // whether loads are formed anew on the way.
  FJSP_INLINE Verdict(Sorting& graph, Long allowance, unsigned bits)
      : graph_(graph),
        allowance_(allowance),
        fills_(graph.tables.header().has_loads && bits & 1),
        drops_(bits & 2) {}

  FJSP_CALLED bool accepts() {
    graph_.rewind();
    const int from = graph_.changed_from, past = graph_.changed_past;
    while (graph_.cursor < past) {
      if (!advance()) return false;
    }
    const Goal goal = graph_.kept_cost.missed > 0 ? Goal::kMisses : graph_.goal;
    const Node *node = graph_.node, *kept = graph_.kept;
    Long estimate = 0;
    int settled = past;  // from this rank on, every operation follows the one that it followed
    for (int rank = from; rank < past; ++rank) {
      const int i = graph_.order[rank];
      allowance_ -= graph_.price(node[i]) - graph_.price(kept[i]);
      if (goal != Goal::kSum) continue;
      estimate += added_cost(i), settled = larger(settled, kept[graph_.stake[i].next].rank + 1);
    }
    const Long most_delay = allowance_ >> kScoreShift;
    for (int reached = past; graph_.cursor < graph_.operation_count;) {
      if (!advance()) return false;
      for (; reached < graph_.cursor; ++reached) {
        const int i = graph_.order[reached], delay = node[i].end - kept[i].end;
        const bool is_too_late = (delay > 0) & (Long{delay} - graph_.stake[i].slack > most_delay);
        if (goal == Goal::kMakespan && is_too_late) return false;
        if (goal != Goal::kSum) continue;
        if ((estimate += added_cost(i)) > allowance_ && reached >= settled) return false;
      }
    }
    graph_.finish();
    return is_affordable(graph_.kept_cost, graph_.cost);
  }

 private:
  static constexpr int kMissWeight = 4;

  Sorting& graph_;
  Long allowance_;
  const bool fills_, drops_;

  // Places the next operation or load. It gives false once a longest wait is missed that was kept
  // before.
  FJSP_INLINE bool advance() {
    if (fills_ && graph_.opens_load()) {
      if (drops_) graph_.drop_latecomers();
      graph_.fill_load();
    }
    graph_.advance();
    return !graph_.has_given_up || graph_.kept_cost.missed > 0;
  }

  // A plan that misses nothing stays so. One that does may miss a little more on its way to less.
  FJSP_INLINE bool is_affordable(const Cost& was, const Cost& now) const {
    if (now.missed < was.missed) return true;
    if (now.missed > was.missed) {
      return was.missed > 0 && kMissWeight * kTick * (now.missed - was.missed) <= allowance_;
    }
    const Long enough = graph_.batch.enough;
    if (was.sum > enough) return graph_.as_pressure(now.sum - was.sum) <= allowance_;
    return now.sum <= enough && kTick * (now.makespan - was.makespan) <= allowance_;
  }

  // What an operation's delay costs, beyond the part that the one it waited for has been charged
  // for. Over all operations, this adds up to the change in the sum.
  FJSP_INLINE Long added_cost(int i) const {
    const Node *node = graph_.node, *kept = graph_.kept;
    const int awaited = kept[i].bound_by, job = graph_.operations[i].final_of;
    const Long delay = node[i].end - kept[i].end;
    const Long cost = graph_.pressure[i] * (delay - (node[awaited].end - kept[awaited].end));
    if (job < 0 || delay == 0) return cost;
    const Job& asked = graph_.tables.jobs()[job];
    const Long exact =
        graph_.lateness_cost(job, node[i].end) - graph_.lateness_cost(job, kept[i].end);
    return cost + graph_.as_pressure(exact - (kept[i].end > asked.due ? asked.weight * delay : 0));
  }
};

}  // namespace fjsp::list
