// The cost of a timetable, kept job by job so that a change is costed only where it falls.
#pragma once

#include "scoring.hpp"

namespace fjsp::timetable {

struct Cost {
  Long missed, sum;
  Long work;  // the time that machines spend on the operations and their changeovers
  Long reordered, new_operators;  // operations that moved, or that only changed operator

  bool operator<(const Cost& other) const {
    return missed < other.missed || (missed == other.missed && sum < other.sum);
  }

  void add(const Cost& other, int sign) {
    missed += sign * other.missed, sum += sign * other.sum;
    work += sign * other.work;
    reordered += sign * other.reordered, new_operators += sign * other.new_operators;
  }
};

inline bool is_reordered(const Timetable& plan, int operation) {
  if (!plan.is_placed(operation)) return true;
  for (const Lot& lot : plan.slot_with(operation).lots) {
    if (lot.operation == operation) return lot.is_reordered;
  }
  return false;
}

class Ledger {
 public:
  Cost total{};

  // The timetable's edits must have placed every operation.
  explicit Ledger(const Scoring& plan)
      : plan_(plan), graph_(plan.graph), of_job_(graph_.batch.jobs), seen_(graph_.batch.jobs) {
    for (int i = 0; i < graph_.operation_count; ++i) is_any_frozen_ |= plan.guide[i].is_frozen != 0;
    change();
  }

  const Cost& of(int job) const { return of_job_[job]; }
  bool presses(int job) const { return Cost{} < of_job_[job]; }

  // Gives an operation of the job that misses a pin or a longest wait, or else the one that ends
  // last.
  int last_of(int job) const {
    int last = graph_.batch.first_operation[job];
    for (int i = last; i < graph_.batch.first_operation[job + 1]; ++i) {
      if (of_job_[job].missed > 0 && missed(i) > 0) return i;
      if (graph_.node[i].end >= graph_.node[last].end) last = i;
    }
    return last;
  }

  // Gives what the timetable's edits add to the cost.
  Cost change() {
    changed_.clear();
    for (const Timetable::Edit& edit : plan_.edits) {
      for (const Lot& lot : plan_.slot(edit.slot).lots) {
        const int job = graph_.operations[lot.operation].job;
        if (!seen_[job]) seen_[job] = true, changed_.push_back({job, cost_of(job)});
      }
    }
    Cost rise{};
    for (const auto& [job, cost] : changed_) {
      seen_[job] = false, rise.add(cost, 1), rise.add(of_job_[job], -1);
    }
    return rise;
  }

  // Accepts the costs that the last call of `change` has found.
  void keep() {
    for (const auto& [job, cost] : changed_) {
      total.add(cost, 1), total.add(of_job_[job], -1), of_job_[job] = cost;
    }
  }

  // Whether each frozen operation still follows only those that it followed in the old plan.
  bool keeps_frozen() const {
    if (!is_any_frozen_) return true;
    for (const Timetable::Edit& edit : plan_.edits) {
      for (const Lot& lot : plan_.slot(edit.slot).lots) {
        const int number = plan_.slot_of[lot.operation], m = plan_.slot(number).machine;
        if (graph_.machines[m].unlimited) continue;
        const int place = plan_.place_of(number);
        if (overtakes(plan_.at(m, place - 1), number) ||
            overtakes(number, plan_.at(m, place + 1))) {
          return false;
        }
      }
    }
    return true;
  }

 private:
  const Scoring& plan_;
  const Gathering& graph_;
  std::vector<Cost> of_job_;
  std::vector<char> seen_;  // [jobs], false between calls
  std::vector<std::pair<int, Cost>> changed_;
  bool is_any_frozen_ = false;

  Long missed(int i) const {
    return plan_.missed(i, graph_.option_of(i).machine, graph_.node[i].start);
  }

  Cost cost_of(int job) const {
    Cost cost{};
    int end = 0;
    for (int i = graph_.batch.first_operation[job]; i < graph_.batch.first_operation[job + 1];
         ++i) {
      const int person = graph_.person_of(plan_.slot_with(i).attendant);
      const int old_person = plan_.guide[i].old_operator;
      const bool has_left = is_reordered(plan_, i);
      cost.missed += missed(i), cost.reordered += has_left;
      cost.new_operators += !has_left && old_person >= 0 && person != old_person;
      const Slot& its = plan_.slot_with(i);
      cost.work += its.lots[0].operation == i ? its.ticks + its.changeover : 0;
      end = larger(end, its.end);
    }
    const Job& its = graph_.tables.jobs()[job];
    const bool is_sum = graph_.tables.header().mean_weight > 0;
    cost.sum = is_sum ? its.weight * larger<Long>(0, Long{end} - its.due)
                      : larger(0, end - graph_.batch.target);
    return cost;
  }

  bool overtakes(int one, int next) const {
    if (one == kNoSlot || next == kNoSlot) return false;
    const auto frozen_start = [&](const Lot& lot) {
      return plan_.guide[lot.operation].is_frozen ? plan_.guide[lot.operation].old_start : kNever;
    };
    for (const Lot& later : plan_.slot(next).lots) {
      for (const Lot& earlier : plan_.slot(one).lots) {
        if (frozen_start(earlier) > frozen_start(later)) return true;
      }
    }
    return false;
  }
};

}  // namespace fjsp::timetable
