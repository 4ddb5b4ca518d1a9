// Ruin and recreate: takes a few operations out of the timetable, puts them back, and keeps the
// change by the rule of simulated annealing.
#pragma once

#include "inserting.hpp"
#include "ledger.hpp"
#include "transfer.hpp"

namespace fjsp::timetable {

// The temperature falls from the batch's `hot` to 0, and counts as in ../rules/anneal.hpp. A step
// is a thousand units of effort.
class Search : public Inserting {
 public:
  Search(const Solo&, const Batch& batch, Scratch& scratch) : Inserting(batch, scratch.hot) {}

  // Returns the number of turns, or kInvalid if it could not place the unsound operations.
  int run(const Request& request) {
    const Batch& batch = graph.batch;
    guide = request.guides, unit = request.unit, price_ = request.price;
    dice.seed(batch.seed[0]), clear();
    if (!mend(read_plan(*this, request))) return kInvalid;
    Ledger ledger(*this);
    if (!ledger.keeps_frozen()) return kInvalid;
    ledger.keep(), keep();

    period = {request.opens, request.closes};
    for (int i = 0; i < graph.operation_count; ++i) {
      if (is_in_period(slot_with(i))) movable_.push_back(i);
    }
    Long moves = 0;
    for (graph.effort = 0; !movable_.empty() && !(batch.halt && *batch.halt); ++moves) {
      const Long left = batch.steps - 1 - graph.effort / 1000;
      if (left < 0) break;
      attempt(ledger, batch.hot * left / batch.steps * dice.exponential() >> 12);
    }
    request.outcome[0] = ledger.total.missed, request.outcome[1] = ledger.total.sum;
    request.outcome[2] = moves;
    return write_plan(*this, request);
  }

 private:
  static constexpr int kLongestPath = 32;

  Long price_ = 0;
  std::vector<int> movable_;  // the operations in the period
  std::vector<int> chosen_;   // the operations that a move takes out

  // Places the operations that the plan has no feasible times for. Each call does it another way.
  bool mend(const std::vector<int>& unplaced) {
    draw_manner(true), manner.evictions /= 4;
    // In one try of four, all later work may slide to make room.
    if (dice.one_in(4)) manner.pushes = graph.operation_count, manner.takes_jobs = false;
    for (const int i : unplaced) evict(i);
    return put_all_back(40LL * graph.operation_count + 100);
  }

  // Most gains come from small moves, which are quick to try. A job that has fallen far behind
  // needs a large one, which is never given up early.
  void draw_manner(bool is_large) {
    manner.pushes = dice.below(1 << dice.below(4));
    manner.evictions = dice.below(is_large ? 12 : 4);
    manner.setback = smaller(unit, kMaxTicks >> 9) << dice.below(5);
    manner.takes_jobs = is_large ? !dice.one_in(4) : dice.one_in(5);
    manner.favour = dice.one_in(2) ? 0 : 8LL * unit >> dice.below(6);
    manner.push = 8 * kTick * unit >> dice.below(is_large ? 3 : 6);
    manner.price = price_ * dice.below(6) / 4;
    manner.risk = is_large ? kForbidden : 8 * kTick * unit + 4 * price_;
  }

  void attempt(Ledger& ledger, Long allowance) {
    const bool is_large = dice.one_in(ledger.total.missed > 0 ? 2 : price_ > 0 ? 10 : 50);
    draw_manner(is_large), manner.risk += allowance, graph.effort += 20;
    if (is_large || dice.one_in(2)) {
      hasten(ledger, is_large);
    } else if (ledger.total.reordered > 0 && dice.one_in(3)) {
      manner.price = 4 * price_, restore_job();
    } else {
      clear_before(dice.one_in(3) ? any_movable() : pressing_path(ledger, false).back());
    }
    const bool is_made = put_all_back(is_large ? 80 : 24) && close_up(dice.one_in(5) ? 0 : 30);
    if (is_made && stays_in_period() && pays(ledger.change(), allowance) && ledger.keeps_frozen()) {
      ledger.keep(), keep();
    } else {
      undo();
    }
  }

  bool stays_in_period() const {
    return std::all_of(edits.begin(), edits.end(),
                       [&](const Edit& edit) { return is_in_period(slot(edit.slot)); });
  }

  // Time on machines counts a little, as the objective cannot tell a move that wastes it. A change
  // of operator costs a sixteenth of a reordering.
  bool pays(const Cost& change, Long allowance) const {
    if (change.missed != 0) return change.missed < 0;
    const Long mean_weight = larger(1, graph.tables.header().mean_weight);
    const Long charge = price_ * change.reordered + price_ * change.new_operators / 16;
    return kTick * change.sum / mean_weight + charge + kTick * change.work <= allowance;
  }

  int any_movable() { return movable_[dice.below(static_cast<int>(movable_.size()))]; }

  // Fills `chosen_` with the end of a late job and some of what it waited for, the earliest last.
  const std::vector<int>& pressing_path(const Ledger& ledger, bool is_large) {
    const auto any_job = [&] { return graph.operations[any_movable()].job; };
    int job = any_job();
    const int rivals = dice.below(is_large ? 40 : 4);  // The costliest of these jobs is taken.
    for (int k = 0; k < rivals || (k < rivals + 30 && !ledger.presses(job)); ++k) {
      if (const int other = any_job(); ledger.of(job) < ledger.of(other)) job = other;
    }
    chosen_.clear();
    for (int i = ledger.last_of(job); i != graph.nowhere && chosen_.size() < kLongestPath;) {
      if (is_in_period(slot_with(i))) chosen_.push_back(i);
      i = last_awaited(i);
    }
    if (chosen_.empty()) chosen_.push_back(any_movable());
    chosen_.resize(1 + dice.below(static_cast<int>(chosen_.size())));
    return chosen_;
  }

  int last_awaited(int i) const {
    int last = graph.nowhere;
    graph.predecessors(i, [&](int earlier) {
      if (last == graph.nowhere || graph.node[earlier].passes > graph.node[last].passes)
        last = earlier;
    });
    return last;
  }

  // Takes out a late job's path, or only its first steps. They go back before all that they push.
  void hasten(const Ledger& ledger, bool is_large) {
    const int length = static_cast<int>(pressing_path(ledger, is_large).size());
    const int count = is_large || dice.one_in(4) ? length : smaller(length, 1 + dice.below(4));
    for (int k = length - count; k < length; ++k) {
      take_out(chosen_[k], Long{graph.node[chosen_[k]].start} - kMaxInt);
    }
  }

  // Takes out a reordered operation, and perhaps more of its job, so that it can return to its
  // place.
  void restore_job() {
    int i = any_movable();
    for (int tries = 0; tries < 200 && !is_reordered(*this, i); ++tries) i = any_movable();
    const int* bounds = graph.batch.first_operation + graph.operations[i].job;
    const bool is_alone = dice.one_in(2);
    for (int k = larger(bounds[0], i - kLongestPath / 2);
         k < smaller(bounds[1], i + kLongestPath / 2); ++k) {
      if (k == i || (!is_alone && (k > i || is_reordered(*this, k)))) take_out(k);
    }
  }

  // Takes out an operation and some of the work just before it, on its machine or with its
  // operator, and perhaps the rest of their jobs. They go back in a shuffled order.
  void clear_before(int i) {
    const Slot& its = slot_with(i);
    const int count = 1 + dice.below(3), noise = smaller(unit, kMaxTicks >> 4) << dice.below(5);
    chosen_.assign(1, i);
    if (!its.turns.empty() && dice.one_in(2)) {
      const Agenda& own = agenda(its.turns[0].resource);
      const Agenda::Entry* entry = own.first_ending_after(its.turns[0].start);
      for (int k = 0; k < count && entry > own.first; ++k) chosen_.push_back((--entry)->operation);
    } else {
      const int place = place_of(slot_of[i]);
      for (int k = larger(0, place - count); k < place; ++k) {
        for (const Lot& lot : slot(at(its.machine, k)).lots) chosen_.push_back(lot.operation);
      }
    }
    const int steps = dice.one_in(3) ? 8 : 1;
    for (int k : chosen_) {
      const Long shift = dice.below(noise);
      for (int left = steps; left > 0 && graph.is_operation(k); --left) {
        take_out(k, graph.node[k].start - shift), k = graph.operations[k].successor;
      }
    }
  }
};

}  // namespace fjsp::timetable
