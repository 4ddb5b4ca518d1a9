// The price that an annealing pays for taking operations out of their places in an old plan.
//
// In place of a dispatching policy, a candidate then has each operation's old machine (or -1), each
// one's old start, and the price of a reordering in sixteenths of a tick.
#pragma once

#include "sequences.hpp"

namespace fjsp::rules {

class Steadiness {
 public:
  Long price = 0;

  FJSP_INLINE Steadiness(const Sequences& graph, Arena& arena)
      : graph_(graph),
        kept_(arena.records<int>(graph.batch.machines)),
        recounts_(arena.records<Recount>(kMostRecounts)) {}

  // Without a row, reordering is free. The machines must be sequenced.
  FJSP_INLINE void set(const int* row) {
    price = row ? row[2 * graph_.operation_count] : 0, count_ = recount_count_ = 0;
    if (price == 0) return;
    old_machine_ = row, old_start_ = row + graph_.operation_count;
    for (int i = 0; i < graph_.operation_count; ++i) count_ += old_machine_[i] >= 0;
    for (int m = 0; m < graph_.batch.machines; ++m) count_ -= kept_[m] = longest_run(m);
  }

  // What the sequences pay, as they were at the last `keep`.
  FJSP_INLINE Long charge() const { return price * count_; }

  FJSP_INLINE int old_start(int operation) const { return old_start_[operation]; }
  FJSP_INLINE int old_machine(int operation) const { return old_machine_[operation]; }

  // The node on an operation's old machine after which it would be back in its place.
  FJSP_INLINE int old_gap(int operation) const {
    const int m = old_machine_[operation];
    int before = graph_.operation_count + m;
    for (int i = graph_.node[before].next; graph_.is_operation(i); i = graph_.node[i].next) {
      if (i == operation || !was_on(i, m) || estimate(i) > 0) continue;
      if (old_start_[i] > old_start_[operation]) break;
      before = i;
    }
    return before;
  }

  // Gives the price of a reordering if the operation would seem out of place between two nodes, and
  // otherwise 0. This estimate guides the moves.
  FJSP_INLINE Long estimate(int operation, int before, int after) const {
    if (price == 0 || old_machine_[operation] < 0) return 0;
    const int m = graph_.node[before].machine, own = old_start_[operation];
    const bool follows_later = was_on(before, m) && old_start_[before] > own;
    const bool precedes_earlier = was_on(after, m) && old_start_[after] < own;
    return m != old_machine_[operation] || follows_later || precedes_earlier ? price : 0;
  }

  FJSP_INLINE Long estimate(int operation) const {
    return estimate(operation, graph_.node[operation].prev, graph_.node[operation].next);
  }

  // A move changes the count only on the old machine of the operation that moves.
  FJSP_INLINE void note(int moved) {
    if (price == 0 || old_machine_[moved] < 0) return;
    for (int k = 0; k < recount_count_; ++k) {
      if (recounts_[k].machine == old_machine_[moved]) return;
    }
    recounts_[recount_count_++] = {old_machine_[moved], 0};
  }

  // What the moves since `forget` add to the charge.
  FJSP_INLINE Long rise() {
    int more = 0;
    for (int k = 0; k < recount_count_; ++k) {
      Recount& its = recounts_[k];
      more += kept_[its.machine] - (its.kept = longest_run(its.machine));
    }
    return price * more;
  }

  // Keeps the counts that `rise` has found.
  FJSP_INLINE void keep() {
    for (int k = 0; k < recount_count_; ++k) {
      count_ += kept_[recounts_[k].machine] - recounts_[k].kept;
      kept_[recounts_[k].machine] = recounts_[k].kept;
    }
  }

  FJSP_INLINE void forget() { recount_count_ = 0; }

 private:
  static constexpr int kMostRecounts = 64;  // at least as many as a change moves operations

  struct Recount {
    int machine, kept;
  };

  const Sequences& graph_;
  const int *old_machine_ = nullptr, *old_start_ = nullptr;  // [operations]
  int* kept_;  // [machines], how many operations are still in their places there
  Recount* recounts_;
  int count_ = 0, recount_count_ = 0;

  FJSP_INLINE bool was_on(int i, int machine) const {
    return graph_.is_operation(i) && old_machine_[i] == machine;
  }

  // The most operations of the machine that are still in their old order, as in reordering.py.
  FJSP_CALLED int longest_run(int machine) const {
    int *least_ends = graph_.spare, length = 0;
    for (int i = graph_.node[graph_.operation_count + machine].next; graph_.is_operation(i);
         i = graph_.node[i].next) {
      if (old_machine_[i] != machine) continue;
      int place = length;
      while (place > 0 && least_ends[place - 1] > old_start_[i]) --place;
      least_ends[place] = old_start_[i], length += place == length;
    }
    return length;
  }
};

}  // namespace fjsp::rules
