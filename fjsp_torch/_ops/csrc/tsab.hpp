// TSAB (Nowicki and Smutnicki, 1996): tabu search over swaps at the ends of critical blocks, with
// jumps back to earlier best schedules.
#pragma once

#include "team.hpp"

namespace fjsp {

template <class Swaps>
class Tsab : public Swaps {
  using Cost = typename Swaps::Cost;

 public:
  using Swaps::graph;

  template <class Team>
  FJSP_INLINE Tsab(const Team& team, const Batch& batch, Scratch& scratch)
      : Swaps(team, batch, scratch),
        tabu_size_(2 * batch.tenure),
        swaps_(scratch.hot.take(batch.operations + 1)),
        tabu_(scratch.hot.take(tabu_size_)),
        landmark_(scratch.cold.take(tabu_size_)),
        memory_(scratch.cold.take(batch.memory * memory_size())) {}

  FJSP_INLINE void run(int candidate) {
    if (!this->build(candidate)) return;
    const Batch& batch = graph.batch;
    Cost best = this->measure();
    this->publish(candidate);
    fill(graph.team, tabu_, tabu_size_, -1);
    remembered_ = newest_ = 0;

    int idle = 0, patience = batch.patience;
    bool at_best = true, jumped = false;
    for (int step = 0; step < batch.steps && !this->halt.raised(graph.team); ++step) {
      const int count = this->list(swaps_, jumped ? tried(newest_) : nullptr);
      if (count == 0) return;
      if (at_best && batch.memory > 0 && count > 1) remember();
      const int chosen = choose(count, this->as_estimate(best));
      if (jumped && count == 1) forget();
      if ((at_best || jumped) && batch.memory > 0 && count > 1) {
        once(graph.team, [&] { tried(newest_)[chosen] = 1; });
      }
      const int earlier = this->earlier(chosen);
      this->swap(chosen);
      forbid(chosen, earlier);

      const Cost cost = this->measure();
      at_best = cost < best, jumped = false;
      if (at_best || drifts_to(candidate, cost, best, idle == step)) this->publish(candidate);
      if (at_best) {
        best = cost, idle = 0, patience = batch.patience;
      } else if (is_cycling(idle, cost) || ++idle >= patience) {
        if (remembered_ == 0) return;
        jump_back();
        this->measure();
        jumped = true, idle = 0;
        patience = larger(patience - batch.decay, smaller(patience, batch.decay));
      }
    }
  }

 private:
  const int tabu_size_;
  int* swaps_;
  int* tabu_;      // [tenure, 2], machine arcs that may not be reversed, the oldest first
  int* landmark_;  // an earlier tabu_, to tell a cycle by
  int* memory_;    // a ring of [order, tried swaps, tabu_], one for each remembered best
  int remembered_ = 0, newest_ = 0, returns_ = 0;
  Cost landmark_cost_ = 0;

  // Whether a schedule that is no new best becomes the result all the same. With `batch.drift`, the
  // latest of those that tie does. And until the search first gains, so does one that is worse by
  // no more than the candidate's leeway, unless that would lose a cost below the candidate's
  // record.
  FJSP_INLINE bool drifts_to(int candidate, Cost cost, Cost best, bool is_fruitless) const {
    if (!graph.batch.drift) return false;
    const int record = graph.batch.drift[2 * candidate];
    const int leeway = graph.batch.drift[2 * candidate + 1];
    return cost - best <= (is_fruitless && best >= record ? leeway : 0);
  }

  // Tells how many entries must leave the tabu list before the swap is free.
  FJSP_INLINE int wait(int later) const {
    const int earlier = this->earlier(later);
    int entries = 0;
    for (int i = 0; i < graph.batch.tenure; ++i) {
      entries = ((tabu_[2 * i] == earlier) & (tabu_[2 * i + 1] == later)) ? i + 1 : entries;
    }
    return entries;
  }

  // Gives the best swap that is free or beats `best`, or else the one that is free soonest.
  // The lowest operation wins ties.
  FJSP_INLINE int choose(int count, int best) {
    Long least = kMaxLong;  // the score in the high bits and the operation in the low ones
    scan(graph.team, 0, count, [&](int i) {
      const int length = this->estimate(swaps_[i]), entries = wait(swaps_[i]);
      const Long score = ((entries == 0) | (length < best)) ? length : Long{kMaxInt} + entries;
      least = smaller(least, score << 31 | swaps_[i]);
    });
    least = graph.team.least(least);
    // A tabu swap is freed by repeating the newest entry until it drops out, unless it is alone.
    for (Long entries = (least >> 31) - kMaxInt; entries > 0 && count > 1; --entries) {
      forbid(tabu_[tabu_size_ - 2], tabu_[tabu_size_ - 1]);
    }
    return static_cast<int>(least & kMaxInt);
  }

  FJSP_INLINE void forbid(int earlier, int later) {
    graph.team.shift(tabu_, tabu_ + 2, tabu_size_ - 2);
    once(graph.team, [&] { tabu_[tabu_size_ - 2] = earlier, tabu_[tabu_size_ - 1] = later; });
  }

  // Every 2 * period idle steps, the cost and the tabu list become the landmark. Passing it
  // twice before the next means a cycle of at most that period, gone round twice.
  FJSP_INLINE bool is_cycling(int idle, Cost cost) {
    if (graph.batch.period == 0) return false;
    const bool is_back =
        idle > 0 && cost == landmark_cost_ &&
        all_of(graph.team, tabu_size_, [&](int i) { return tabu_[i] == landmark_[i]; });
    if (is_back && ++returns_ == 2) return true;
    if (idle % (2LL * graph.batch.period) == 0) {
      copy(graph.team, landmark_, tabu_, tabu_size_);
      landmark_cost_ = cost, returns_ = 0;
    }
    return false;
  }

  FJSP_INLINE Long memory_size() const { return 2LL * graph.operation_count + tabu_size_; }
  FJSP_INLINE int* saved_order(int entry) const { return memory_ + entry * memory_size(); }
  FJSP_INLINE int* tried(int entry) const { return saved_order(entry) + graph.operation_count; }
  FJSP_INLINE int* saved_tabu(int entry) const { return tried(entry) + graph.operation_count; }

  FJSP_INLINE void remember() {
    newest_ = (newest_ + 1) % graph.batch.memory;
    remembered_ = smaller(remembered_ + 1, graph.batch.memory);
    copy(graph.team, saved_order(newest_), graph.order, graph.operation_count);
    fill(graph.team, tried(newest_), graph.operation_count, 0);
    copy(graph.team, saved_tabu(newest_), tabu_, tabu_size_);
  }

  FJSP_INLINE void forget() {
    newest_ = (newest_ + graph.batch.memory - 1) % graph.batch.memory;
    --remembered_;
  }

  FJSP_INLINE void jump_back() {
    graph.sequence_machines(saved_order(newest_));
    copy(graph.team, tabu_, saved_tabu(newest_), tabu_size_);
  }
};

}  // namespace fjsp
