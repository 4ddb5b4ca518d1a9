// Reads a plan into a timetable, as far as it is still feasible, and writes one back.
#pragma once

#include <numeric>
#include <tuple>

#include "ledger.hpp"

namespace fjsp::timetable {

// Adds a slot with the times and turns that it states, if nothing that is placed forbids them.
inline bool add_as_stated(Fitting& plan, Slot& stated) {
  Gathering& graph = plan.graph;
  const int place = static_cast<int>(plan.queue[stated.machine].size());
  const Interval times{stated.start, stated.end};
  const int before = plan.node_before(stated.machine, place);
  bool holds =
      graph.node[before].end <= stated.start && plan.tools_free(stated, times) == times.start;
  for (const Booking& turn : stated.turns) {
    const Agenda& agenda = plan.agenda(turn.resource);
    const Agenda::Entry* next = agenda.first_ending_after(turn.start);
    holds &= next == agenda.past || next->start >= turn.end;
  }
  if (!holds) return false;
  plan.add(stated, place);
  plan.recheck(plan.at(stated.machine, place));
  return true;
}

// Returns the operations whose times do not hold. Their nodes keep those times, as a hint.
inline std::vector<int> read_plan(Fitting& plan, const Request& request) {
  Gathering& graph = plan.graph;
  const Placement* given = request.placements;
  std::vector<int> order(graph.operation_count), first_turn(graph.operation_count + 1);
  for (int t = 0; t < request.turn_count; ++t) ++first_turn[request.turns[t].operation + 1];
  std::partial_sum(first_turn.begin(), first_turn.end(), first_turn.begin());
  std::iota(order.begin(), order.end(), 0);
  const auto key = [&](int i) {
    return std::tuple(given[i].start, given[i].end, given[i].machine);
  };
  std::stable_sort(order.begin(), order.end(), [&](int i, int k) { return key(i) < key(k); });

  Slot slot{};
  std::vector<int> unplaced;
  for (int first = 0, past = 0; first < graph.operation_count; first = past) {
    const int leader = order[first];
    const Placement& its = given[leader];
    slot = {its.machine, its.start, its.end, its.ticks, its.changeover, kAnyone, {}, {}};
    const bool is_load = its.is_sound && graph.machines[its.machine].capacity;
    bool is_sound = true;
    for (; past == first ||
           (is_load && past < graph.operation_count && key(order[past]) == key(leader));
         ++past) {
      const int i = order[past];
      is_sound &= given[i].is_sound != 0;
      slot.lots.push_back({i, find_option(graph.batch, i, its.machine), given[i].passes,
                           given[i].is_reordered != 0});
    }
    for (int t = first_turn[leader + 1] - 1; is_sound && t >= first_turn[leader]; --t) {
      const Attendance& turn = request.turns[t];
      if (turn.end > turn.start)
        slot.turns.insert(slot.turns.begin(), {turn.person, turn.start, turn.end});
      if (turn.end > its.start)
        slot.attendant = graph.attendant_for(slot.lots[0].option, turn.person);
    }
    if (is_sound && add_as_stated(plan, slot)) continue;
    for (const Lot& lot : slot.lots) {
      graph.node[lot.operation].start = graph.node[lot.operation].end = larger(0, its.start);
      unplaced.push_back(lot.operation);
    }
  }
  return unplaced;
}

// Returns the number of turns, or kInvalid if there is no room for them all.
inline int write_plan(const Fitting& plan, const Request& request) {
  int count = 0;
  for (int i = 0; i < plan.graph.operation_count; ++i) {
    const Slot& its = plan.slot_with(i);
    request.placements[i] = {its.machine,    its.start,
                             its.end,        its.ticks,
                             its.changeover, plan.graph.node[i].passes,
                             true,           is_reordered(plan, i)};
    for (const Booking& turn : its.turns) {
      if (count == plan.graph.batch.turns) return kInvalid;
      request.turns[count++] = {i, turn.resource, turn.start, turn.end};
    }
  }
  return count;
}

}  // namespace fjsp::timetable
