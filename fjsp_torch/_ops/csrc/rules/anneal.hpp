// Simulated annealing, for any rules and objective.
#pragma once

#include "insertion.hpp"

namespace fjsp::rules {

// The temperature falls from the batch's `hot` to its `cold`, which count in 256ths of a tick. A
// step is an amount of work, about that of timing the whole shop once. The result is the best
// schedule of the second half of the steps, so it can be worse than the first.
class Anneal : public Insertion {
 public:
  FJSP_INLINE Anneal(const Solo&, const Batch& batch, Scratch& scratch)
      : Insertion(batch, scratch), halt_(batch) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    const Long row = static_cast<Long>(candidate) * batch.operations;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    if (!graph.assign(batch.assignment + row) || !graph.sequence_machines(batch.order + row)) {
      return graph.publish_nothing(candidate, kInvalid);
    }
    begin(candidate);
    graph.work = 0, unseen_ = kMaxInt;
    Totals best{kMaxLong, 0};
    for (int step = 0;; ++step) {
      const Long temperature =
          batch.hot + (Long{batch.cold} - batch.hot) * step / larger(1, batch.steps);
      const bool is_last = step == batch.steps || halt_.raised(graph.team);
      do {
        const bool is_due = is_last || unseen_ > most_unseen();
        const bool ends = is_last || meets_targets();
        const bool counts = ends || (step >= batch.steps / 2 && (is_due || graph.is_small()));
        const bool is_best = counts && priced() < best;
        if (is_best || is_due) graph.find_slack(), unseen_ = 0;
        if (is_best) graph.publish(candidate), best = priced();
        if (ends) return;
        attempt(temperature * dice.exponential() >> 12);
      } while (graph.work < (step + 1LL) * (graph.operation_count / 2 + 32));
    }
  }

 private:
  // A whole job moves seldom and by much, so it gets a higher temperature. Its move retimes most of
  // the shop, so in a large one it is rarer still.
  static constexpr int kJobEvery = 24, kRebuildEvery = 16, kJobTemperature = 4;

  Halt halt_;
  int unseen_ = 0;  // moves since slack and pressure were last found

  // Finding slack and pressure costs as much as many moves. They stay true for longer if the moves
  // fall on many operations.
  FJSP_INLINE int most_unseen() const {
    return graph.operation_count / 1024 + graph.critical_count / 16;
  }

  FJSP_INLINE int job_every() const {
    return suits_rebuilding() ? kRebuildEvery
           : graph.is_small() ? kJobEvery
                              : graph.operation_count / 8;
  }

  FJSP_INLINE bool is_sum() const { return graph.tables.header().mean_weight > 0; }

  // The schedule's totals, with the charge for its reorderings added.
  FJSP_INLINE Totals priced() const {
    const Totals& own = graph.totals;
    if (steadiness.price == 0) return own;
    const Long value = is_sum() ? graph.as_pressure(own.sum) : kTick * own.makespan;
    return {value + steadiness.charge(), own.makespan};
  }

  FJSP_INLINE bool meets_targets() const {
    return steadiness.charge() == 0 && graph.totals.sum <= graph.batch.enough &&
           graph.totals.makespan <= graph.batch.target;
  }

  FJSP_INLINE Long as_sum(Long ticks) const {
    return smaller<Long>(larger<Long>(ticks, 1), kMaxTicks) * graph.tables.header().mean_weight;
  }

  FJSP_INLINE void attempt(Long allowance) {
    const Totals was = graph.totals;
    const bool is_priced = steadiness.price > 0;  // then a sum's ties are not worth a reordering
    const bool by_makespan = was.sum <= graph.batch.enough && !(is_priced && is_sum());
    const bool is_any = graph.critical_count == 0 || dice.one_in(is_priced ? 3 : 20);
    const int operation = is_any ? dice.below(graph.operation_count)
                                 : graph.critical[dice.below(graph.critical_count)];
    const Long refund = steadiness.estimate(operation);  // if it goes back to its place
    const bool restores = refund > 0 && dice.one_in(2);
    const bool by_job = !by_makespan && dice.one_in(restores ? 4 : job_every());
    graph.work += 4;
    if (!period.frees(operation)) return;
    if (by_job) allowance *= kJobTemperature;
    const bool rebuilds = by_job && can_rebuild(operation);
    if (by_job && !rebuilds && graph.is_small()) unseen_ = graph.operation_count + 1;
    allowance += refund, steadiness.forget();
    const bool is_made = rebuilds   ? rebuild(operation, allowance)
                         : by_job   ? reinsert(operation, restores)
                         : restores ? restore(operation)
                                    : move_one(operation, allowance);
    if (!is_made) return graph.undo();
    allowance -= refund + steadiness.rise();

    // Gains that come later in the schedule seldom make up for a loss well past the allowance.
    const Long most = allowance / kTick + graph.node[operation].demand.duration / 2 + 1;
    const Long hopeless = by_job || by_makespan ? kMaxLong : was.sum + as_sum(most);
    graph.retime(hopeless);
    graph.work += 8;
    const Totals& now = graph.totals;
    const bool is_accepted = by_makespan ? now.sum <= graph.batch.enough &&
                                               kTick * (now.makespan - was.makespan) <= allowance
                                         : graph.as_pressure(now.sum - was.sum) <= allowance;
    if (!is_accepted || now.sum > hopeless || !period.allows_change()) return graph.undo();
    graph.keep(), steadiness.keep();
    unseen_ += rebuilds ? graph.operation_count : 1;
  }

  FJSP_INLINE bool move_one(int operation, Long& allowance) {
    const int* options = graph.batch.first_option + operation;
    const int others = options[1] - options[0] - 1;
    if (others == 0 || dice.one_in(2)) return shift(operation, allowance);
    const int other = options[0] + dice.below(others);
    const bool exchanges = dice.one_in(3);
    return transfer(operation, other + (other >= graph.node[operation].option), exchanges,
                    allowance);
  }
};

}  // namespace fjsp::rules
