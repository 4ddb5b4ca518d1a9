// Finds the times of a slot between the others, and keeps the timetable feasible around a change.
#pragma once

#include <queue>

#include "timetable.hpp"

namespace fjsp::timetable {

class Fitting : public Timetable {
 public:
  using Timetable::Timetable;

  // These operations are taken out. Each comes with its key negated, so the least key is on top.
  std::priority_queue<std::pair<Long, int>> waiting;

  void clear() {
    Timetable::clear();
    for (int i = 0; i < graph.operation_count; ++i) {
      tools_of(i, [&](int tool) {
        users_.resize(larger<size_t>(users_.size(), tool + 1));
        users_[tool].push_back(i);
      });
    }
  }

  template <class Visit>
  void tools_of(int i, Visit visit) const {
    for (int k = graph.operations[i].first_tool; k < graph.operations[i + 1].first_tool; ++k) {
      visit(graph.tables.needed_tools()[k]);
    }
  }

  // The node that a slot at this place would follow: an operation, or the machine itself.
  int node_before(int machine, int place) const {
    const bool is_first = place == 0 || graph.machines[machine].unlimited;
    return is_first ? graph.operation_count + machine
                    : slot(at(machine, place - 1)).lots[0].operation;
  }

  // Gives a slot its earliest times from `time` on. Its machine, lots and attendant must be chosen
  // already, and later slots on the machine are ignored. Returns false if the lots cannot form a
  // load.
  bool fit(Slot& fitted, int place, int time, int least_end = 0) {
    const int count = static_cast<int>(fitted.lots.size()), height = graph.roster.top;
    for (int k = 0; k < count; ++k) {
      Node& node = graph.node[graph.order[k] = fitted.lots[k].operation];
      node.rank = k, node.option = fitted.lots[k].option, node.least_end = least_end;
      node.attendant = k == 0 ? fitted.attendant : kSameLoad;
    }
    if (count < graph.operation_count) graph.order[count] = graph.nowhere;
    graph.last[fitted.machine] = node_before(fitted.machine, place);
    const Run run = graph.staffed(graph.next_run());
    for (const Lot& lot : fitted.lots) graph.node[lot.operation].rank = -1;
    if (run.past < count) return false;

    Interval times{};
    for (int from = larger(time, run.ready);;) {
      graph.roster.seek(height), times = graph.earliest(run, from);
      from = tools_free(fitted, times), graph.effort += 8;
      if (from == times.start) break;
    }
    write(fitted, run, times, height), graph.roster.seek(height);
    return true;
  }

  // Returns `times.start` if the slot can have its tools throughout, or else a later time to try.
  int tools_free(const Slot& fitted, const Interval& times) const {
    int free = times.start;
    for (const Lot& lot : fitted.lots) {
      tools_of(lot.operation, [&](int tool) {
        if (times.end > times.start) free = larger(free, tool_free(tool, fitted, times));
      });
    }
    return free;
  }

  // Takes an operation out, to wait for its turn by `key`. The rest of its load stays.
  void take_out(int operation, Long key) {
    waiting.push({-key, operation});
    if (!is_placed(operation)) return;
    const int number = slot_of[operation], place = remove(number);
    const Slot& was = slot(number);
    recheck(at(was.machine, place));
    if (was.lots.size() == 1) return;
    Slot rest = was;
    rest.lots.erase(std::find_if(rest.lots.begin(), rest.lots.end(),
                                 [&](const Lot& lot) { return lot.operation == operation; }));
    rest.changeover = -1;  // This has it timed again, as it may be shorter now.
    add(rest, place), recheck(at(was.machine, place));
  }

  void take_out(int operation) { take_out(operation, graph.node[operation].start); }

  void take_out_slot(int number) {
    const int place = remove(number);
    for (const Lot& lot : slot(number).lots) take_out(lot.operation);
    recheck(at(slot(number).machine, place));
  }

  // Adds a fitted slot, and takes out whatever it leaves no room for.
  void put_in(const Slot& added, int place) {
    const int m = added.machine;
    while (!graph.machines[m].unlimited && at(m, place) != kNoSlot &&
           slot(at(m, place)).start < added.end) {
      take_out_slot(at(m, place));
    }
    add(added, place), recheck(at(m, place + 1));
    for (const Lot& lot : added.lots) {
      const Operation& asked = graph.operations[lot.operation];
      graph.successors(lot.operation, [&](int later) {
        if (!is_placed(later)) return;
        const Long wait = Long{graph.node[later].start} - added.end;
        if (graph.node[later].start < lot.passes || wait > asked.max_wait) {
          take_out(later);
        } else if (wait < asked.lag) {  // It overlaps, and may run out of pieces now.
          unsettled_.push_back({later, true});
        }
      });
    }
  }

  // Times again one slot whose changeover may have changed, and takes it out if it cannot keep its
  // start. Returns false if there was no such slot.
  bool settle_one() {
    if (unsettled_.empty()) return false;
    const auto [operation, must] = unsettled_.back();
    unsettled_.pop_back();
    if (!is_placed(operation)) return true;
    const int number = slot_of[operation];
    if (!must && still_fits(slot(number), place_of(number))) return true;
    const int place = remove(number);
    const Slot& was = slot(number);
    if (refitted_ = was; fit(refitted_, place, was.start) && refitted_.start == was.start) {
      put_in(refitted_, place);
    } else {
      for (const Lot& lot : was.lots) take_out(lot.operation);
      recheck(at(was.machine, place));
    }
    return true;
  }

  // Whether a slot has the right changeover, and the time for it, after the one before its place.
  bool still_fits(const Slot& its, int place) {
    const int before = node_before(its.machine, place), free = graph.node[before].end;
    const Demand demand = graph.demand(its.lots[0].operation, its.lots[0].option, before);
    if (demand.changeover != its.changeover) return false;
    if (its.changeover > 0 && !its.turns.empty()) return free <= its.turns[0].start;
    const Machine& machine = graph.machines[its.machine];
    return graph.roster.calendars.finish(machine, free, its.changeover) + demand.keeps_apart <=
           its.start;
  }

  // Notes that a slot, if there is one, has a new predecessor on its machine.
  void recheck(int number) {
    if (number != kNoSlot) unsettled_.push_back({slot(number).lots[0].operation, false});
  }

  void undo() { Timetable::undo(), unsettled_.clear(), waiting = {}; }

 private:
  struct Unsettled {
    int operation;
    bool must;  // whether to time it again even if its changeover is unchanged
  };

  std::vector<std::vector<int>> users_;  // [tools]
  std::vector<Unsettled> unsettled_;
  Slot refitted_{};

  // Completes a slot from a run that has its times. Its turns lie above `height` in the roster.
  void write(Slot& fitted, const Run& run, const Interval& times, int height) {
    const Roster& roster = graph.roster;
    fitted.start = times.start, fitted.end = times.end;
    fitted.ticks = run.demand.duration, fitted.changeover = run.demand.changeover;
    fitted.attendant = graph.node[run.leader].attendant, fitted.turns.clear();
    for (int t = roster.top - 1; t >= height; --t) {
      const Turn& turn = roster.turn[t];
      fitted.turns.insert(fitted.turns.begin(), {turn.resource, turn.start, turn.end});
      if (turn.end > times.start) {
        fitted.attendant = graph.attendant_for(fitted.lots[0].option, turn.resource);
      }
    }
    for (Lot& lot : fitted.lots) {
      const Operation& asked = graph.operations[lot.operation];
      const int share = Runs::part_of(fitted.ticks, asked.overlap);
      lot.passes = asked.overlap < kWhole ? graph.when_done(run, times, height, share) : times.end;
      lot.passes += asked.lag;
    }
  }

  // The tool's use rises only where a slot starts, so those are the moments to count it at.
  int tool_free(int tool, const Slot& fitted, const Interval& times) const {
    const Tool& its = graph.tables.tools()[tool];
    int spare = its.copies;
    for (const Lot& lot : fitted.lots)
      tools_of(lot.operation, [&](int own) { spare -= own == tool; });
    const auto free_at = [&](int moment) {
      int used = 0, soonest = kMaxInt;
      const auto count = [&](int from, int until) {
        if (from <= moment && moment < until) ++used, soonest = smaller(soonest, until);
      };
      for (int k = 0; k < its.copies; ++k) count(0, graph.roster.free[its.first_copy + k]);
      for (const int i : users_[tool]) {
        if (is_placed(i)) count(graph.node[i].start, graph.node[i].end);
      }
      return used > spare ? soonest : times.start;
    };
    int free = free_at(times.start);
    for (const int i : users_[tool]) {
      const int start = graph.node[i].start;
      if (is_placed(i) && times.start < start && start < times.end) {
        free = larger(free, free_at(start));
      }
    }
    return free;
  }
};

}  // namespace fjsp::timetable
