// The part of a schedule that one annealing may change, while others change the rest.
//
// A tight schedule passes any delay on to nearly all that follows, so two periods must never both
// spend the same slack. Each keeps to terms under which no later one can start late for its sake:
//  - its last operation on each machine stays last, and ends no later;
//  - its other operations are done with their lags when the next period opens, or end no later;
//  - none starts before the period opens.
#pragma once

#include "network.hpp"

namespace fjsp::rules {

class Period {
 public:
  FJSP_INLINE Period(Network& graph, Arena& arena)
      : graph_(graph), deadline_(arena.records<int>(graph.operation_count)) {}

  // Takes a number for each operation: negative before the period, 0 in it and positive after it.
  // Without any, the period is the whole schedule. The network must be timed. Earliest starts are
  // raised to the period's opening.
  FJSP_INLINE void set(const int* side) {
    closes_ = kNever;
    if (!side) return;
    Node* node = graph_.node;
    int opens = kNever;
    for (int i = 0; i < graph_.operation_count; ++i) {
      node[i].side = side[i] < 0 ? Side::kBefore : side[i] > 0 ? Side::kAfter : Side::kWithin;
      if (side[i] == 0) opens = smaller(opens, node[i].timing.start);
      if (side[i] > 0) closes_ = smaller(closes_, node[i].timing.start);
    }
    for (int i = 0; i < graph_.operation_count; ++i) {
      Node& its = node[i];
      deadline_[i] = its.timing.end;
      if (its.side != Side::kWithin) continue;
      its.earliest = larger(its.earliest, opens);
      if (closes_ < kNever && (!graph_.is_operation(its.next) || side[its.next] > 0)) {
        its.side = Side::kLast;
      } else {
        deadline_[i] = larger(its.timing.end, closes_ - its.lag);
      }
    }
  }

  FJSP_INLINE bool frees(int operation) const {
    return graph_.node[operation].side == Side::kWithin;
  }

  // Whether an operation may go just after this node.
  FJSP_INLINE bool has_gap(int before) const {
    const int after = graph_.node[before].next;
    if (!graph_.is_operation(after)) return closes_ == kNever;
    return frees(after) || graph_.node[after].side == Side::kLast;
  }

  // Whether the change, once timed, keeps to the terms.
  FJSP_INLINE bool allows_change() const {
    return closes_ == kNever ||
           graph_.all_retimed([&](int i) { return graph_.node[i].timing.end <= deadline_[i]; });
  }

 private:
  Network& graph_;
  int* deadline_;  // [operations]
  int closes_ = kNever;
};

}  // namespace fjsp::rules
