// Tells the dispatcher when work would take the machine or the last operator that a pin needs.
#pragma once

#include "../sort.hpp"
#include "slack.hpp"

namespace fjsp::list {

class Pins {
 public:
  FJSP_INLINE Pins(SlackAndPressure& graph, Arena& arena)
      : graph_(graph), pinned_(arena.records<int>(graph.operation_count)) {}

  FJSP_INLINE bool any() const { return count_ > 0; }

  // Sorts the pinned operations by their starts. Only those with a start and a known machine count.
  FJSP_CALLED void line_up() {
    count_ = first_ = 0;
    for (int i = 0; graph_.tables.header().has_pins && i < graph_.operation_count; ++i) {
      if (start_of(i) != kNever && option_of(i) >= 0) pinned_[count_++] = i;
    }
    sort_falling(pinned_, count_, graph_.spare, [&](int i) { return -start_of(i); });
  }

  // Gives the start of a pin that the run would stand in the way of, or else 0. The run's turns
  // must be booked.
  FJSP_CALLED int endangered(const Run& run, const Interval& times, int now) {
    if (start_of(run.leader) != kNever) return 0;
    while (first_ < count_ && start_of(pinned_[first_]) <= now) ++first_;
    for (int k = first_; k < smaller(count_, first_ + kSight); ++k) {
      const int i = pinned_[k];
      const bool is_ahead = graph_.node[i].rank > graph_.cursor;
      if (is_ahead && (takes_machine(run, times, i) || takes_operator(run, i))) return start_of(i);
    }
    return 0;
  }

 private:
  static constexpr int kSight = 64;  // pins ahead

  SlackAndPressure& graph_;
  int* pinned_;  // by their starts
  int count_ = 0, first_ = 0;

  FJSP_INLINE int start_of(int i) const { return graph_.operations[i].pin_start; }

  FJSP_INLINE int option_of(int i) const {
    const int* options = graph_.batch.first_option + i;
    return options[1] - options[0] > 1 ? graph_.allowed_option(i, -1) : options[0];
  }

  FJSP_INLINE bool takes_machine(const Run& run, const Interval& times, int i) {
    const int own = graph_.node[run.leader].option, m = graph_.options[own].machine;
    const Machine& machine = graph_.machines[m];
    if (graph_.options[option_of(i)].machine != m || machine.unlimited) return false;
    const int changeover = graph_.tables.changeover(m, own, option_of(i));
    return graph_.roster.calendars.finish(machine, times.end, changeover) > start_of(i);
  }

  // Whether nobody can begin the pinned work in time, though somebody could without the run.
  FJSP_INLINE bool takes_operator(const Run& run, int i) {
    Roster& roster = graph_.roster;
    const Option& option = graph_.options[option_of(i)];
    const int with = roster.top, without = graph_.first_turn(run.first);
    const int ticks = smaller(option.ticks, option.attended), start = start_of(i);
    if (with == without || option.first_member == option.past_member || ticks == 0) return false;
    if (roster.turn[with - 1].end <= start) return false;
    const Attendants crew = graph_.attendants(option, kAnyone);
    const auto is_covered = [&] {
      return roster.find(graph_.machines[option.machine], crew, start, ticks, true).start == start;
    };
    if (is_covered()) return false;
    roster.seek(without);
    const bool was_covered = is_covered();
    roster.seek(with);
    return was_covered;
  }
};

}  // namespace fjsp::list
