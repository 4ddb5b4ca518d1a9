// The machines' sequences under any precedence graph, and a topological order kept through moves.
#pragma once

#include "../shop.hpp"
#include "../solo.hpp"
#include "timing.hpp"

namespace fjsp::rules {

// An operation; or a machine, which closes the ring of its operations; or `nowhere`.
struct Node {
  int prev, next;  // on its machine; `nowhere` while it is on none
  int machine, option, rank;
  int predecessor, successor;  // its first of each, or `nowhere`
  int earliest, lag;
  int final_of;               // the job of which it is a last operation, or -1
  bool joins, forks, marked;  // it has further predecessors; further successors; is being carried
  Demand demand;
  Timing timing;
};

class Sequences {
 public:
  using Team = Solo;

  const Team team{};
  const Batch& batch;
  const Tables tables;
  const int none;     // one past the operations. Machine m is the node none + m.
  const int nowhere;  // one past the machines
  Node* node;
  int* order;  // [operations]
  int* spare;  // [operations], free between calls

  FJSP_INLINE Sequences(const Batch& given, Arena& arena)
      : batch(given),
        tables(given),
        none(given.operations),
        nowhere(none + given.machines),
        node(arena.records<Node>(nowhere + 1)),
        order(arena.records<int>(none)),
        spare(arena.records<int>(none)) {}

  FJSP_INLINE bool is_operation(int i) const { return i < none; }

  template <class Visit>
  FJSP_INLINE void predecessors(int operation, Visit visit) const {
    visit(node[operation].predecessor);
    if (!node[operation].joins) return;
    const Operation* links = tables.operations() + operation;
    for (int i = links[0].first_predecessor + 1; i < links[1].first_predecessor; ++i) {
      visit(tables.predecessors()[i]);
    }
  }

  template <class Visit>
  FJSP_INLINE void successors(int operation, Visit visit) const {
    visit(node[operation].successor);
    if (!node[operation].forks) return;
    const Operation* links = tables.operations() + operation;
    for (int i = links[0].first_successor + 1; i < links[1].first_successor; ++i) {
      visit(tables.successors()[i]);
    }
  }

  FJSP_INLINE int job_ready(int operation) const {
    int ready = node[operation].earliest;
    predecessors(operation,
                 [&](int i) { ready = larger(ready, node[i].timing.end + node[i].lag); });
    return ready;
  }

  // Of an operation that takes an option, just after another that has taken one on that machine.
  FJSP_INLINE Demand demand(int operation, int option, int before, int its_option) const {
    const int m = batch.option_machine[option], duration = batch.option_ticks[option];
    const Machine& machine = tables.machines()[m];
    Demand asked{0, duration, machine.has_breaks != 0, node[operation].demand.pauses, false};
    if (!machine.changes_over) return asked;
    const Setting& from = is_operation(before) ? tables.settings()[its_option] : machine.setting;
    asked.changeover = tables.changeover(m, from, tables.settings()[option]);
    // Zero durations that tie are read in the order of their numbers.
    asked.keeps_apart = (duration | asked.changeover) == 0 && is_operation(before) &&
                        operation < before && batch.option_ticks[its_option] == 0;
    return asked;
  }

  // Lays all that the candidates share. False if the shop is malformed.
  FJSP_CALLED bool set_jobs() {
    if (!is_valid_shop(team, batch)) return false;
    for (int i = 0; i <= nowhere; ++i) {
      node[i] = {};
      node[i].prev = node[i].next = node[i].predecessor = node[i].successor = nowhere;
      node[i].option = node[i].final_of = -1, node[i].rank = none;
    }
    for (int i = 0; i < none; ++i) describe(i);
    for (int job = 0; job < batch.jobs; ++job) {
      for (int i = tables.jobs()[job].first_final; i < tables.jobs()[job + 1].first_final; ++i) {
        node[tables.finals()[i]].final_of = job;
      }
    }
    for (int m = 0; m < batch.machines; ++m) {
      const Machine& machine = tables.machines()[m];
      Cursor cursor(tables.spans(), machine.first_span);
      const int worked = cursor.worked_by(machine.ready);
      node[none + m].machine = m;
      node[none + m].timing = {0, 0, machine.ready, machine.ready, cursor.span(), worked};
    }
    return true;
  }

  // Gives each operation its option, on no machine yet. False if a machine is not eligible.
  FJSP_CALLED bool assign(const int* assignment) {
    clear_machines();
    for (int i = 0; i < none; ++i) {
      const int option = find_option(batch, i, assignment[i]);
      if (option < 0) return false;
      node[i].machine = assignment[i], node[i].option = option;
      set_aside(i);
    }
    return true;
  }

  FJSP_INLINE void clear_machines() {
    for (int m = none; m < nowhere; ++m) node[m].prev = node[m].next = m;
  }

  // Takes the operations as they come in `given`, or by number, but holds one back until its
  // predecessors have come. False unless `given` holds each operation once.
  FJSP_CALLED bool arrange(const int* given) {
    int* waiting = spare;  // for so many predecessors, and for its own turn
    for (int i = 0; i < none; ++i) {
      const Operation* links = tables.operations() + i;
      waiting[i] = links[1].first_predecessor - links[0].first_predecessor + 1;
      node[i].rank = -1;
    }
    int ranked = 0, count = 0;
    for (int turn = 0; turn < none; ++turn) {
      const int operation = given ? given[turn] : turn;
      if (operation < 0 || operation >= none || node[operation].rank >= 0) return false;
      node[operation].rank = 0;
      if (--waiting[operation] == 0) order[count++] = operation;
      for (; ranked < count; ++ranked) {
        node[order[ranked]].rank = ranked;
        successors(order[ranked], [&](int i) {
          if (i != nowhere && --waiting[i] == 0) order[count++] = i;
        });
      }
    }
    return true;
  }

  // Puts an operation that is on no machine just after `before`. The order must allow it.
  FJSP_INLINE void link(int operation, int option, int before) {
    Node& linked = node[operation];
    const int after = node[before].next;
    linked.machine = batch.option_machine[option], linked.option = option;
    node[before].next = node[after].prev = operation, linked.prev = before, linked.next = after;
    follow_prev(operation), follow_prev(after);
  }

  FJSP_INLINE void unlink(int operation) {
    const int before = node[operation].prev, after = node[operation].next;
    node[before].next = after, node[after].prev = before;
    set_aside(operation), follow_prev(after);
  }

  // Repairs the order so that an operation on no machine may be linked after `before`. It gives 0;
  // or, if that would close a cycle, the way to look for a gap that does not: -1 or 1.
  FJSP_CALLED int make_way(int operation, int before) {
    const int after = node[before].next, rank = node[operation].rank;
    if (is_operation(before) && node[before].rank > rank) return -carry<1>(operation, before);
    return node[after].rank < rank ? carry<-1>(operation, after) : 0;
  }

 private:
  FJSP_INLINE void describe(int operation) {
    const Operation &own = tables.operations()[operation],
                    &next = tables.operations()[operation + 1];
    const int before = next.first_predecessor - own.first_predecessor;
    const int after = next.first_successor - own.first_successor;
    Node& described = node[operation];
    if (before > 0) described.predecessor = tables.predecessors()[own.first_predecessor];
    if (after > 0) described.successor = tables.successors()[own.first_successor];
    described.joins = before > 1, described.forks = after > 1;
    described.earliest = own.earliest, described.lag = own.lag;
    described.demand.pauses = own.pauses != 0;
  }

  FJSP_INLINE void set_aside(int operation) {
    Node& idle = node[operation];
    idle.prev = idle.next = nowhere;
    idle.demand = {0, batch.option_ticks[idle.option], false, idle.demand.pauses, false};
  }

  FJSP_INLINE void follow_prev(int i) {
    if (!is_operation(i)) return;
    node[i].demand = demand(i, node[i].option, node[i].prev, node[node[i].prev].option);
  }

  // Carries the operation along the order to just past `goal`, with all on the way that are linked
  // to it. True if `goal` is among them.
  template <int step>
  FJSP_INLINE bool carry(int operation, int goal) {
    const int past = node[goal].rank + step;
    int vacant = node[operation].rank, carried = 0;
    node[operation].marked = true;
    const auto mark = [&](int i) {
      node[i].marked |= is_operation(i) & ((past - node[i].rank) * step > 0);
    };
    for (int r = vacant; r != past; r += step) {
      const int passed = order[r];
      if (!node[passed].marked) {
        order[vacant] = passed, node[passed].rank = vacant, vacant += step;
      } else if (spare[carried++] = passed; step > 0) {
        mark(node[passed].next), successors(passed, mark);
      } else {
        mark(node[passed].prev), predecessors(passed, mark);
      }
    }
    const bool is_linked = node[goal].marked;
    for (int i = 0; i < carried; ++i, vacant += step) {
      order[vacant] = spare[i], node[spare[i]].rank = vacant, node[spare[i]].marked = false;
    }
    return is_linked;
  }
};

}  // namespace fjsp::rules
