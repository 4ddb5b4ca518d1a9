// Puts the operations that were taken out back, along with any that they push out in turn.
#pragma once

#include "evicting.hpp"

namespace fjsp::timetable {

class Inserting : public Evicting {
 public:
  using Evicting::Evicting;

  // Returns false if that takes more than `most` insertions, or cannot pay. The caller must then
  // undo the change.
  bool put_all_back(Long most) {
    gain_ = 0, ++round_, history_.resize(graph.operation_count);
    while (!waiting.empty() || settle_one()) {
      if (waiting.empty()) continue;
      const int operation = waiting.top().second;
      if (is_placed(operation)) {
        waiting.pop();
      } else if (--most < 0 || !insert(first_awaited(operation))) {
        return false;
      }
    }
    return true;
  }

  // Brings work forward into the room that the change has left, in at most so many tries. No
  // operation changes its place for that. Returns false if the change must be undone.
  bool close_up(int tries) {
    followers_ = {};
    for (size_t seen = 0; tries > 0; --tries) {
      for (; seen < edits.size(); ++seen) {
        if (!edits[seen].adds) list_followers(slot(edits[seen].slot));
      }
      if (followers_.empty()) break;
      const std::pair<int, int> next = followers_.top();
      while (!followers_.empty() && followers_.top() == next) followers_.pop();
      if (bring_forward(slot_of[next.second]) && !put_all_back(8)) return false;
    }
    return true;
  }

 private:
  static constexpr int kMostPutOffs = 6, kMostInsertions = 16;

  // What has happened to an operation within one call of `put_all_back`.
  struct History {
    int round, insertions;
    int put_offs, least_end;  // It is put off to keep the longest wait after it.
  };

  int round_ = 0;
  Long gain_ = 0;                                       // the most that any operation has gained
  std::vector<History> history_;                        // [operations]
  std::priority_queue<std::pair<int, int>> followers_;  // operations, the earliest start on top
  Slot earlier_{};

  History& history(int i) {
    if (history_[i].round != round_) history_[i] = {round_, 0, 0, 0};
    return history_[i];
  }

  // Gives the operation itself, or a predecessor that has to be put back first.
  int first_awaited(int operation) const {
    for (int awaited = operation;; operation = awaited) {
      graph.predecessors(operation, [&](int earlier) {
        if (!is_placed(earlier)) awaited = earlier;
      });
      if (awaited == operation) return operation;
    }
  }

  // Returns false if the operation has no place that could pay.
  bool insert(int i) {
    if (manner.evictions > 0 && dice.below(10) < 7) make_room_for(i);
    const Long old_end = graph.node[i].end, risk = manner.risk + 2 * gain_;
    const Long most_end = larger(old_end, free_until(i)) + risk / guide[i].pressure;
    // Two operations can take each other out for ever. The end of a queue disturbs nothing.
    const bool goes_last = ++history(i).insertions > kMostInsertions;
    const Choice* choice =
        best_place({i, history(i).least_end, smaller<Long>(most_end, period.end), goes_last});
    if (!choice) return false;
    const Slot& chosen = choice->slot;
    gain_ = larger(gain_, guide[i].pressure * (old_end - larger<Long>(chosen.end, due(i))));
    if (put_off_predecessors(i, chosen.start)) return true;
    if (choice->joins) remove(at(chosen.machine, choice->place));
    const size_t before = waiting.size();
    put_in(chosen, choice->place), manner.pushes -= waiting.size() > before;
    return true;
  }

  // Takes out the predecessors whose longest waits this start would miss, so that they come back
  // later. Returns true if there are any. The operation is then inserted again after them.
  bool put_off_predecessors(int i, int start) {
    bool any = false;
    graph.predecessors(i, [&](int earlier) {
      const Long over = overdue(earlier, start);
      if (over == 0 || history(earlier).put_offs++ >= kMostPutOffs) return;
      history(earlier).least_end = graph.node[earlier].end + static_cast<int>(over);
      take_out(earlier), any = true;
    });
    return any;
  }

  // Lists the operations that may have waited for a slot which is no longer there.
  void list_followers(const Slot& gone) {
    const auto list = [&](int i) { followers_.push({-graph.node[i].start, i}); };
    const int next = at(gone.machine, place_after(gone.machine, gone.start));
    if (next != kNoSlot) list(slot(next).lots[0].operation);
    for (const Lot& lot : gone.lots) {
      if (graph.node[lot.operation].passes < lot.passes) graph.successors(lot.operation, list);
    }
  }

  bool bring_forward(int number) {
    const Slot& was = slot(number);
    const int place = place_of(number);
    int ready = larger(period.start, graph.node[node_before(was.machine, place)].end);
    // An unlimited machine's queue is sorted by start, so it may not pass the slot before it.
    if (graph.machines[was.machine].unlimited && place > 0) {
      ready = larger(ready, slot(at(was.machine, place - 1)).start);
    }
    for (const Lot& lot : was.lots) {
      if (graph.operations[lot.operation].max_wait != kNever) return false;
      ready = larger(ready, graph.job_ready(lot.operation));
    }
    graph.effort += 2;
    if (ready >= was.start || !is_in_period(was)) return false;
    remove(number);
    const bool gains = fit(earlier_ = was, place, ready) && earlier_.start <= was.start &&
                       earlier_.end < was.end && is_in_period(earlier_);
    gains ? put_in(earlier_, place) : restore();
    return gains;
  }
};

}  // namespace fjsp::timetable
