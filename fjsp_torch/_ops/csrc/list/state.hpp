// A schedule as a list of the operations, which take machines, operators and tools in that order.
//
// The kernels in ../rules/ keep only the machines' orders. That is not enough once operations on
// different machines compete for something, share a load, or must wait for what follows them.
#pragma once

#include "../rules/order.hpp"
#include "../rules/outputs.hpp"
#include "../shop.hpp"
#include "../solo.hpp"
#include "roster.hpp"

namespace fjsp::list {

// An operation's attendant is the operator that it prefers, and whose speed it has. These two
// values can stand in place of one.
constexpr int kAnyone = -1;
constexpr int kSameLoad = -2;  // it shares the load of the one before it in the list, if it may

// A node is an operation, or a machine, or the placeholder `nowhere`. A machine's node stands
// before its first operation.
struct Node {
  // The search chooses these. The attendant is a member of the option's crew, kAnyone or kSameLoad.
  int rank, option, attendant;
  int least_end;  // raised so that a successor keeps its longest wait
  int put_offs;   // how often it has been raised
  // The rest is set when the operation is placed.
  int start, end, ticks;
  int job_ready;   // its release, and what its predecessors allow
  int passes;      // when its successors may start
  int machine;     // the node of its machine, or `nowhere` if that is unlimited
  int prev;        // on its machine
  int bound_by;    // the operation that it waited for last, or a node that is none
  int past_turn;   // the roster's top after it
  int changeover;  // the working time before it
  int missed;      // ticks of its pin, and of the longest waits before it
};

class State {
 public:
  using Team = Solo;

  const Team team{};
  const Batch& batch;
  const Tables tables;
  const int operation_count;  // machine m is the node operation_count + m.
  const int nowhere;          // one past the machines
  Node* node;
  int* order;  // [operations], the list
  int* last;   // [machines + 1], by node less `none`: what each took last, or else itself
  int* spare;  // [2 * operations], free between calls
  Roster roster;
  int cursor = 0;   // the operations before this rank are placed
  Long effort = 0;  // spent so far, in units of about one simple placing

  FJSP_INLINE State(const Batch& given, Arena& arena)
      : batch(given),
        tables(given),
        operation_count(given.operations),
        nowhere(operation_count + given.machines),
        node(arena.records<Node>(nowhere + 1)),
        order(arena.records<int>(operation_count)),
        last(arena.records<int>(given.machines + 1)),
        spare(arena.records<int>(2 * operation_count)),
        roster(given, arena) {}

  // Sets up what all candidates share. It gives false if the shop is malformed.
  FJSP_CALLED bool set_jobs() {
    if (!is_valid_shop(team, batch)) return false;
    operations = tables.operations(), options = tables.options();
    members = tables.members(), machines = tables.machines();
    for (int i = operation_count; i <= nowhere; ++i) {
      node[i] = {};
      node[i].rank = node[i].option = -1, node[i].machine = node[i].prev = i;
      node[i].bound_by = nowhere, last[i - operation_count] = i;
      if (i < nowhere) node[i].start = node[i].end = machines[i - operation_count].machine_ready;
    }
    roster.reset(nowhere);
    first_turn_ = roster.top;
    return true;
  }

  FJSP_INLINE void publish_nothing(int candidate, int reason) const {
    give_no_schedule(batch, candidate, reason);
  }

  const Operation* operations = nullptr;
  const Option* options = nullptr;
  const Member* members = nullptr;
  const Machine* machines = nullptr;

  FJSP_INLINE bool is_operation(int i) const { return i < operation_count; }
  FJSP_INLINE bool is_small() const { return operation_count <= 1000; }
  FJSP_INLINE const Option& option_of(int i) const { return options[node[i].option]; }
  FJSP_INLINE const Machine& machine_of(int i) const { return machines[option_of(i).machine]; }

  template <class Visit>
  FJSP_INLINE void predecessors(int i, Visit visit) const {
    for (int k = operations[i].first_predecessor; k < operations[i + 1].first_predecessor; ++k) {
      visit(tables.predecessors()[k]);
    }
  }

  template <class Visit>
  FJSP_INLINE void successors(int i, Visit visit) const {
    for (int k = operations[i].first_successor; k < operations[i + 1].first_successor; ++k) {
      visit(tables.successors()[k]);
    }
  }

  // Whether all its predecessors come before this rank.
  FJSP_INLINE bool may_stand_at(int i, int rank) const {
    bool may = true;
    predecessors(i, [&](int earlier) { may &= node[earlier].rank < rank; });
    return may;
  }

  // A load's operations stand in a row. Any other operation is a load of its own.
  FJSP_INLINE int load_begins(int rank) const {
    while (rank > 0 && rank < operation_count && node[order[rank]].attendant == kSameLoad) --rank;
    return rank;
  }

  FJSP_INLINE int load_ends(int rank) const {
    while (++rank < operation_count && node[order[rank]].attendant == kSameLoad) {
    }
    return rank;
  }

  // Where the turns of the operation at this rank begin in the roster.
  FJSP_INLINE int first_turn(int rank) const {
    return rank > 0 ? node[order[rank - 1]].past_turn : first_turn_;
  }

  // Takes the last placed operations back, or places timed ones again as they were.
  FJSP_INLINE void seek(int rank, const int* list) {
    while (cursor > rank) {
      const Node& its = node[list[--cursor]];
      last[its.machine - operation_count] = its.prev;
    }
    for (; cursor < rank; ++cursor)
      last[node[list[cursor]].machine - operation_count] = list[cursor];
    roster.seek(rank > 0 ? node[list[rank - 1]].past_turn : first_turn_);
  }

  // Gives the operation's option on its pinned machine if it has one, and otherwise that on the
  // given machine. It gives -1 if there is neither.
  FJSP_INLINE int allowed_option(int i, int machine) const {
    const int pin = operations[i].pin_machine, pinned = pin < 0 ? -1 : find_option(batch, i, pin);
    return pinned >= 0 ? pinned : find_option(batch, i, machine);
  }

  FJSP_INLINE bool allows(int i, int option) const {
    return operations[i].pin_machine < 0 || allowed_option(i, options[option].machine) == option;
  }

  // Gives an operator's place among the members of the option's crew. kSameLoad stays as it is, and
  // anything else gives kAnyone.
  FJSP_INLINE int attendant_for(int option, int person) const {
    if (person < 0) return person == kSameLoad ? kSameLoad : kAnyone;
    for (int k = options[option].first_member; k < options[option].past_member; ++k) {
      if (members[k].person == person) return k;
    }
    return kAnyone;
  }

  // Gives the members of the option's crew who have the attendant's speed, or all of them if no
  // attendant is chosen.
  FJSP_INLINE Attendants attendants(const Option& option, int attendant) const {
    if (attendant < 0) return {option.first_member, option.past_member, -1};
    return {members[attendant].first_alike, members[attendant].past_alike, attendant};
  }

  // Scores an operator for work that could begin at `time`; less is better. Those who are free by
  // then rank by their idle time, ahead of all who are not. The low bits hold `tie`.
  static FJSP_INLINE Long fit(int free, int time, int tie) {
    return Long{pick(free > time, free, -free)} * (Long{1} << 32) + tie;
  }

  FJSP_INLINE int person_of(int attendant) const {
    return attendant < 0 ? attendant : members[attendant].person;
  }

 private:
  int first_turn_ = 0;
};

}  // namespace fjsp::list
