// Ruin and recreate: takes a few operations out of the timetable, puts them back, and keeps the
// change by the rule of simulated annealing.
#pragma once

#include "ledger.hpp"
#include "transfer.hpp"

namespace fjsp::timetable {

// Temperatures are as in ../rules/anneal.hpp, and a step is a thousand units of effort.
class Search : public Inserting {
 public:
  Search(const Solo&, const Batch& batch, Scratch& scratch) : Inserting(batch, scratch.hot) {}

  // It gives the number of turns, or kInvalid if it found no place for some unsound operation.
  int run(const Request& request) {
    const Batch& batch = graph.batch;
    guide = request.guides, unit = request.unit, price_ = request.price;
    dice.seed(batch.seed[0]), clear(), read_plan(*this, request);
    if (!put_all_back(drawn_manner(), 40LL * graph.none + 100)) return kInvalid;
    Ledger ledger(*this);
    if (!ledger.keeps_frozen()) return kInvalid;
    ledger.keep(), keep();
    Long moves = 0;
    const Long effort = 1000LL * batch.steps;
    for (graph.effort = 0; graph.effort < effort && !(batch.halt && *batch.halt); ++moves) {
      attempt(ledger, batch.hot * (batch.steps - graph.effort / 1000 - 1) / batch.steps *
                              dice.exponential() >>
                          12);
    }
    request.outcome[0] = ledger.total.missed, request.outcome[1] = ledger.total.sum;
    request.outcome[2] = moves;
    return write_plan(*this, request);
  }

 private:
  Long price_ = 0;
  std::vector<int> path_;

  Manner drawn_manner() {
    const Long push = kTick * unit * 16 / 4 >> dice.below(6);
    return {dice.below(1 << dice.below(5)), push, price_ * dice.below(6) / 4, dice.below(4)};
  }

  void attempt(Ledger& ledger, Long allowance) {
    Manner manner = drawn_manner();
    const int drawn = dice.below(100);
    graph.effort += 20;
    if (drawn < 40) {
      hasten(pressing_operation(ledger));
    } else if (drawn < 40 + 20 && ledger.total.reordered > 0) {
      manner.price = 4 * price_, restore_job();
    } else {
      clear_around(dice.below(100) < 50 ? pressing_operation(ledger) : dice.below(graph.none));
    }
    const bool is_made =
        put_all_back(manner, 60) && close_up(manner, dice.below(100) < 50 ? 30 : 0);
    const Cost change = is_made ? ledger.change() : Cost{};
    const Long mean = larger(1, graph.tables.header().mean_weight);
    const Long rise =
        kTick * change.sum / mean + price_ * change.reordered + price_ * change.new_operators / 16;
    const bool pays = change.missed != 0 ? change.missed < 0 : rise <= allowance;
    if (!is_made || !pays || !ledger.keeps_frozen()) return undo();
    ledger.keep(), keep();
  }

  // One on the way to a late job's end. `path_` gets it and all that follow it on that way.
  int pressing_operation(const Ledger& ledger) {
    int job = dice.below(graph.batch.jobs);
    for (int tries = dice.below(4); tries > 0 || (tries > -30 && !ledger.presses(job)); --tries) {
      if (const int other = dice.below(graph.batch.jobs); ledger.of(job) < ledger.of(other))
        job = other;
    }
    path_.assign(1, ledger.last_of(job));
    for (int latest = path_[0]; latest != graph.nowhere && path_.size() < 32;) {
      latest = graph.nowhere;
      graph.predecessors(path_.back(), [&](int earlier) {
        if (latest == graph.nowhere || graph.node[earlier].passes > graph.node[latest].passes)
          latest = earlier;
      });
      if (latest != graph.nowhere) path_.push_back(latest);
    }
    path_.resize(1 + dice.below(static_cast<int>(path_.size())));
    return path_.back();
  }

  // The path goes back in before all that it pushes away.
  void hasten(int) {
    for (const int i : path_) take_out(i, Long{graph.node[i].start} - kMaxInt);
  }

  // Takes out the operations of a job that have left their places, and perhaps all that follow.
  void restore_job() {
    int i = dice.below(graph.none);
    while (!is_reordered(*this, i)) i = (i + 1) % graph.none;
    const int* bounds = graph.batch.first_operation + graph.operations[i].job;
    const bool is_alone = dice.one_in(2);
    for (int k = larger(bounds[0], i - 16); k < smaller(bounds[1], i + 16); ++k) {
      if (k == i || (!is_alone && (k > i || is_reordered(*this, k)))) take_out(k);
    }
  }

  // Takes out an operation and some of the work before it, on its machine or with its operator.
  void clear_around(int i) {
    const Slot& its = slot_with(i);
    const int count = 1 + dice.below(5), noise = unit << dice.below(5);
    path_.assign(1, i);
    if (!its.turns.empty() && dice.one_in(2)) {
      const Agenda& own = agenda(its.turns[0].resource);
      const Agenda::Entry* entry = own.first_ending_after(its.turns[0].start);
      for (int k = 0; k < count && entry > own.first; ++k) path_.push_back((--entry)->operation);
    } else {
      const int place = place_of(slot_of[i]);
      for (int k = larger(0, place - count); k < place; ++k) {
        for (const Lot& lot : slot(at(its.machine, k)).lots) path_.push_back(lot.operation);
      }
    }
    const bool with_jobs = dice.below(100) < 50;
    for (int k : path_) {
      const Long shift = -dice.below(noise);
      for (int steps = with_jobs ? 8 : 1; steps > 0 && graph.is_operation(k); --steps) {
        take_out(k, graph.node[k].start + shift), k = graph.operations[k].successor;
      }
    }
  }
};

}  // namespace fjsp::timetable
