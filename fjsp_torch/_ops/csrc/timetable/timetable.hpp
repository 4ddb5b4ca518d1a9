// A schedule as fixed intervals on machines and operators. Taking an operation out or putting it
// in leaves all the others as they are, and any change can be taken back.
//
// The list kernels time everything again after each change, and where people work shifts, that
// disturbs all later work. The kernel in this folder does not, so it can improve a large plan, or
// mend one that must stay steady. It runs on the host alone, and so may use the standard library.
#pragma once

#include <algorithm>
#include <deque>
#include <vector>

#include "../list/gathering.hpp"

namespace fjsp::timetable {

using namespace list;
using list::Node;

constexpr int kNoSlot = -1;

// An operation in its slot.
struct Lot {
  int operation, option;
  int passes;         // when its successors may start
  bool is_reordered;  // whether it has left the place that the old plan gave it
};

// What a machine does in one go: an operation, or a load.
struct Slot {
  int machine, start, end, ticks, changeover;
  int attendant;  // the member of the crew who begins the work, or kAnyone
  std::vector<Lot> lots;
  std::vector<Booking> turns;
};

class Timetable {
 public:
  Gathering graph;                      // This finds times. Its nodes mirror the slots.
  std::vector<int> slot_of;             // [operations], or kNoSlot while it is taken out
  std::vector<std::vector<int>> queue;  // [machines], the slots in the order of time

  // A slot that the change has added or removed.
  struct Edit {
    int slot, place;
    bool adds;
  };
  std::vector<Edit> edits;

  Timetable(const Batch& batch, Arena& arena) : graph(batch, arena) {}

  const Slot& slot(int number) const { return slots_[number]; }
  const Slot& slot_with(int operation) const { return slots_[slot_of[operation]]; }
  bool is_placed(int operation) const { return slot_of[operation] != kNoSlot; }
  const Agenda& agenda(int person) const { return agendas_[person]; }

  // Begins with no operation placed.
  void clear() {
    const int people = graph.tables.header().person_count;
    slot_of.assign(graph.operation_count, kNoSlot), queue.resize(graph.batch.machines);
    entries_.resize(people), agendas_.assign(people, {nullptr, nullptr});
    graph.roster.agendas = agendas_.data();
    for (int i = 0; i < graph.operation_count; ++i) graph.node[i] = graph.node[graph.nowhere];
  }

  // The first place in a machine's queue whose slot starts after `time`.
  int place_after(int machine, int time) const {
    const std::vector<int>& its = queue[machine];
    const auto has_begun = [&](int number) { return slots_[number].start <= time; };
    return static_cast<int>(std::partition_point(its.begin(), its.end(), has_begun) - its.begin());
  }

  int place_of(int number) const {
    const Slot& its = slots_[number];
    int place = place_after(its.machine, its.start) - 1;
    while (queue[its.machine][place] != number) --place;
    return place;
  }

  // The slot at a place in a machine's queue, or kNoSlot beyond its ends.
  int at(int machine, int place) const {
    const bool is_within = 0 <= place && place < static_cast<int>(queue[machine].size());
    return is_within ? queue[machine][place] : kNoSlot;
  }

  void add(const Slot& added, int place) {
    if (unused_.empty()) unused_.push_back(static_cast<int>(slots_.size())), slots_.emplace_back();
    const int number = unused_.back();
    unused_.pop_back(), slots_[number] = added;
    link(number, place), edits.push_back({number, place, true});
  }

  // Returns the place that the slot had. The slot itself can still be read until `keep`.
  int remove(int number) {
    const int place = place_of(number);
    unlink(number, place), edits.push_back({number, place, false});
    return place;
  }

  void keep() {
    for (const Edit& edit : edits) {
      if (!edit.adds) unused_.push_back(edit.slot);
    }
    edits.clear();
  }

  // Takes the last edit back.
  void restore() {
    const auto [number, place, adds] = edits.back();
    edits.pop_back(), adds ? unlink(number, place) : link(number, place);
    if (adds) unused_.push_back(number);
  }

  void undo() {
    while (!edits.empty()) restore();
  }

 private:
  std::deque<Slot> slots_;
  std::vector<int> unused_;                          // slots that can be used again
  std::vector<std::vector<Agenda::Entry>> entries_;  // [operators]
  std::vector<Agenda> agendas_;                      // [operators], as the roster reads `entries_`

  void link(int number, int place) {
    const Slot& its = slots_[number];
    queue[its.machine].insert(queue[its.machine].begin() + place, number);
    for (const Lot& lot : its.lots) {
      Node& node = graph.node[lot.operation];
      node.start = its.start, node.end = its.end, node.ticks = its.ticks;
      node.option = lot.option, node.passes = lot.passes, slot_of[lot.operation] = number;
    }
    for (const Booking& turn : its.turns) {
      entries_[turn.resource].insert(entry_at(turn), {turn.start, turn.end, its.lots[0].operation});
      refresh(turn.resource);
    }
  }

  void unlink(int number, int place) {
    const Slot& its = slots_[number];
    queue[its.machine].erase(queue[its.machine].begin() + place);
    for (const Lot& lot : its.lots) slot_of[lot.operation] = kNoSlot;
    for (const Booking& turn : its.turns) {
      entries_[turn.resource].erase(entry_at(turn)), refresh(turn.resource);
    }
  }

  std::vector<Agenda::Entry>::iterator entry_at(const Booking& turn) {
    const Agenda& its = agendas_[turn.resource];
    return entries_[turn.resource].begin() + (its.first_ending_after(turn.start) - its.first);
  }

  void refresh(int person) {
    agendas_[person] = {entries_[person].data(), entries_[person].data() + entries_[person].size()};
  }
};

}  // namespace fjsp::timetable
