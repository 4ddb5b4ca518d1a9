// INSA under rules: each operation goes where the estimate of its harm is least.
#pragma once

#include "../sort.hpp"
#include "estimate.hpp"

namespace fjsp::rules {

class Insa {
 public:
  SlackAndPressure graph;
  Halt halt;

  FJSP_INLINE Insa(const Solo&, const Batch& batch, Scratch& scratch)
      : graph(batch, scratch.hot),
        halt(batch),
        turns_(scratch.cold.records<int>(batch.operations)) {}

  FJSP_INLINE void run(int candidate) {
    if (build(candidate)) graph.find_slack(), graph.publish(candidate);
  }

  // Sequences the candidate's machines, from scratch or from its order with `moved` reinserted.
  // If it cannot, it publishes why and gives false.
  FJSP_INLINE bool build(int candidate) {
    const Batch& batch = graph.batch;
    const Long row = static_cast<Long>(candidate) * batch.operations;
    // Of several moved operations, only the first is reinserted: here that costs too much.
    const int moved = batch.moved ? batch.moved[static_cast<Long>(candidate) * batch.moves] : -1;
    if (halt.raised(graph.team)) return give_up(candidate, kHalted);
    if (!graph.assign(batch.assignment + row) || moved < -1 || moved >= batch.operations) {
      return give_up(candidate, kInvalid);
    }
    int count = moved >= 0;
    turns_[0] = moved;
    if (!batch.order) {
      graph.arrange(nullptr), graph.time_all(), sort_turns();
      count = batch.operations;
    } else if (!graph.sequence_machines(batch.order + row, moved)) {
      return give_up(candidate, kInvalid);
    }
    for (int turn = 0; turn < count; ++turn) {
      if (halt.raised(graph.team)) return give_up(candidate, kHalted);
      insert(turns_[turn]);
    }
    return true;
  }

 private:
  int* turns_;  // [operations], in the order of their insertion

  FJSP_INLINE bool give_up(int candidate, int reason) {
    graph.publish_nothing(candidate, reason);
    return false;
  }

  // The operations of the job that ends last go first, and the others follow by falling duration.
  FJSP_INLINE void sort_turns() {
    int longest = 0;
    while (graph.job_end[longest] < graph.totals.makespan) ++longest;
    for (int i = 0; i < graph.operation_count; ++i) turns_[i] = i;
    sort_falling(turns_, graph.operation_count, graph.spare, [&](int i) {
      return graph.tables.operations()[i].job == longest ? kMaxInt : graph.node[i].demand.duration;
    });
  }

  // The gaps that close no cycle lie in a row, so each refusal narrows the search.
  FJSP_INLINE void insert(int operation) {
    graph.find_slack();
    const int option = graph.node[operation].option;
    int first = graph.operation_count + graph.node[operation].machine,
        last = graph.node[first].prev;
    while (true) {
      const int before = best_gap(operation, option, first, last);
      const int way = graph.move(operation, option, before);
      if (way == 0) break;
      if (way < 0) last = graph.node[before].prev;
      if (way > 0) first = graph.node[before].next;
    }
    graph.retime(), graph.keep();
  }

  // Gives the gap of least harm, and the earliest on ties. A gap is named by the node before it.
  FJSP_INLINE int best_gap(int operation, int option, int first, int last) const {
    Long least = kMaxLong, its_overshoot = 0;
    for (int before = first, best = first;; before = graph.node[before].next) {
      Estimate estimate(graph);
      estimate.after(before).run(operation, option).until(graph.node[before].next);
      const Long change = estimate.change(), overshoot = estimate.overshoot();
      if (change < least || (change == least && overshoot < its_overshoot)) {
        best = before, least = change, its_overshoot = overshoot;
      }
      if (before == last) return best;
    }
  }
};

}  // namespace fjsp::rules
