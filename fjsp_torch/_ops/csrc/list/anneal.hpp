// Simulated annealing of a list, for any rules and objective.
#pragma once

#include "insertion.hpp"
#include "verdict.hpp"

namespace fjsp::list {

// Temperatures and steps are as in ../rules/anneal.hpp.
class Anneal : public Insertion {
 public:
  FJSP_INLINE Anneal(const Solo&, const Batch& batch, Scratch& scratch)
      : Insertion(batch, scratch.hot), halt_(batch) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    if (!graph.read(candidate)) return graph.publish_nothing(candidate, kInvalid);
    dice.seed(batch.seed[candidate]);
    graph.time_anew(), look_around();
    graph.effort = unsorted_ = 0;
    Cost best{kMaxLong, 0, 0};
    for (int step = 0;; ++step) {
      const Long temperature =
          batch.hot + (Long{batch.cold} - batch.hot) * step / larger(1, batch.steps);
      const bool is_last = step == batch.steps || halt_.raised(graph.team);
      do {
        const bool ends = is_last || meets_targets();
        const bool counts = ends || step >= batch.steps / 2;
        if (counts && graph.cost < best) graph.publish(candidate), best = graph.cost;
        if (ends) return;
        attempt(temperature * dice.exponential() >> 12);
      } while (graph.effort < (step + 1LL) * (graph.operation_count / 2 + 32));
    }
  }

 private:
  Halt halt_;
  int turn_ = 0;      // the place in `critical` of the last operation that moved
  int unsorted_ = 0;  // moves since the list was last sorted

  FJSP_INLINE bool meets_targets() const {
    return graph.cost.missed == 0 && graph.cost.sum <= graph.batch.enough &&
           graph.cost.makespan <= graph.batch.target;
  }

  // A miss may be unavoidable, so it does not get all the attention.
  FJSP_INLINE void look_around() {
    graph.find_slack(!dice.one_in(3));
    turn_ = dice.below(graph.critical_count);
  }

  // Critical operations take turns along the list, so that the cursor has not far to go.
  FJSP_INLINE int next_operation() {
    if (graph.critical_count == 0 || dice.one_in(20)) return dice.below(graph.operation_count);
    turn_ += 1 + dice.below(2 + graph.critical_count / 64);
    return graph.critical[turn_ %= graph.critical_count];
  }

  FJSP_INLINE void attempt(Long allowance) {
    graph.effort += 6;
    const bool is_made = propose(next_operation(), allowance);
    Verdict verdict(graph, allowance, dice.bits());
    if (!is_made || !verdict.accepts()) return graph.undo();
    graph.keep(), ++unsorted_, look_around();
  }

  FJSP_INLINE bool propose(int i, Long allowance) {
    const Header& shop = graph.tables.header();
    const bool by_makespan = graph.goal == Goal::kMakespan;
    // Where the makespan is a matter of packing the operators' time, sorting is a move of its own.
    const bool packs = by_makespan && graph.batch.resources > 0 && !shop.any_breaks;
    const Option& option = graph.option_of(i);
    if (unsorted_ > (!packs ? 20 : graph.has_speeds(option) ? 10 : 4)) {
      unsorted_ = 0;
      packs&& dice.one_in(2) ? graph.justify()
                             : graph.sort_by_start(by_makespan ? dice.below(9) : 0);
      return true;
    }
    const bool must_hurry = graph.operations[i].max_wait != kNever;
    if (must_hurry && graph.is_small() && !shop.any_breaks && !dice.one_in(8)) {
      return rebuild(i, allowance);
    }
    if (dice.one_in(by_makespan ? 50 : 8)) return reinsert(i);
    if (graph.machine_of(i).capacity && dice.one_in(2)) return join(i);
    const int* options = graph.batch.first_option + i;
    const bool has_choice = options[1] - options[0] > 1 || graph.has_speeds(option) ||
                            (option.past_member - option.first_member > 1 && dice.one_in(8));
    return has_choice && dice.below(8) < 5 ? transfer(i, allowance) : shift(i);
  }
};

}  // namespace fjsp::list
