// The machines' sequences under any precedence graph, and a topological order kept through moves.
#pragma once

#include "../shop.hpp"
#include "../solo.hpp"
#include "../sort.hpp"
#include "order.hpp"
#include "timing.hpp"

namespace fjsp::rules {

// Where an operation lies relative to the period that may be changed: see period.hpp.
enum class Side : signed char { kBefore = -1, kWithin, kLast, kAfter };

// A node is an operation, or a machine, or the placeholder `nowhere`. A machine's node closes the
// ring of its operations.
struct Node {
  int prev, next;  // on its machine; `nowhere` while it is on none
  int machine, option, rank;
  int predecessor, successor;  // its first of each, or `nowhere`
  int earliest, lag;
  int final_of;               // the job of which it is a last operation, or -1
  bool joins, forks, marked;  // it has further predecessors; further successors; is being carried
  Side side;
  Demand demand;
  Timing timing;
};

class Sequences {
 public:
  using Team = Solo;

  const Team team{};
  const Batch& batch;
  const Tables tables;
  const int operation_count;  // machine m is the node operation_count + m.
  const int nowhere;          // one past the machines
  const int no_rank;          // that of the nodes that are not operations, above any other
  int ranks;                  // as many as the operations, until the order is loosened
  Node* node;
  int* order;  // [ranks], an operation, or `nowhere` if the rank is vacant
  int* spare;  // [2 * operations], free between calls

  FJSP_INLINE Sequences(const Batch& given, Arena& arena)
      : batch(given),
        tables(given),
        operation_count(given.operations),
        nowhere(operation_count + given.machines),
        no_rank(loose_rank(operation_count)),
        ranks(operation_count),
        node(arena.records<Node>(nowhere + 1)),
        order(arena.records<int>(no_rank)),
        spare(arena.records<int>(2 * operation_count)) {}

  FJSP_INLINE bool is_operation(int i) const { return i < operation_count; }

  // In a small shop, a pass over all the operations costs little.
  FJSP_INLINE bool is_small() const { return operation_count <= 1000; }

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

  // Gives what an operation asks of a machine if it takes `option` there, just after the node
  // `before`, which has taken `its_option`.
  FJSP_INLINE Demand demand(int operation, int option, int before, int its_option) const {
    const int m = batch.option_machine[option], duration = batch.option_ticks[option];
    const Machine& machine = tables.machines()[m];
    Demand asked{0, duration, machine.has_breaks != 0, node[operation].demand.pauses, false};
    if (!machine.changes_over) return asked;
    asked.changeover = tables.changeover(m, its_option, option);
    // Zero durations that tie are read in the order of their numbers.
    asked.keeps_apart = (duration | asked.changeover) == 0 && is_operation(before) &&
                        operation < before && batch.option_ticks[its_option] == 0;
    return asked;
  }

  // Sets up what all candidates share. It gives false if the shop is malformed.
  FJSP_CALLED bool set_jobs() {
    if (!is_valid_shop(team, batch)) return false;
    for (int i = 0; i <= nowhere; ++i) {
      node[i] = {};
      node[i].prev = node[i].next = node[i].predecessor = node[i].successor = nowhere;
      node[i].option = node[i].final_of = -1, node[i].rank = no_rank;
    }
    for (int i = 0; i < operation_count; ++i) describe(i);
    for (int m = 0; m < batch.machines; ++m) {
      const Machine& machine = tables.machines()[m];
      Cursor cursor(tables.spans(), machine.first_span);
      const int ready = machine.machine_ready, worked = cursor.worked_by(ready);
      node[operation_count + m].machine = m;
      node[operation_count + m].timing = {0, 0, ready, ready, cursor.span(), worked};
    }
    return true;
  }

  // Gives each operation its option, on no machine yet. False if a machine is not eligible.
  FJSP_CALLED bool assign(const int* assignment) {
    clear_machines();
    for (int i = 0; i < operation_count; ++i) {
      const int option = find_option(batch, i, assignment[i]);
      if (option < 0) return false;
      node[i].machine = assignment[i], node[i].option = option;
      node[i].earliest = tables.operations()[i].earliest;  // a period may have raised it
      set_aside(i);
    }
    return true;
  }

  FJSP_INLINE void clear_machines() {
    for (int m = operation_count; m < nowhere; ++m) node[m].prev = node[m].next = m;
  }

  // Ranks the operations as `topological_order` has them.
  FJSP_CALLED bool arrange(const int* given) {
    if (!topological_order(tables, operation_count, given, order, spare)) return false;
    for (int r = 0; r < operation_count; ++r) node[order[r]].rank = r;
    ranks = operation_count;
    return true;
  }

  // Leaves some ranks of a freshly arranged order vacant, which keeps its repairs short.
  FJSP_INLINE void loosen() {
    for (int dense = operation_count - 1, r = no_rank - 1; r >= 0; --r) {
      order[r] = r == loose_rank(dense) ? order[dense--] : nowhere;
      if (order[r] != nowhere) node[order[r]].rank = r;
    }
    ranks = no_rank;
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
  FJSP_INLINE int loose_rank(int rank) const { return rank + (is_small() ? 0 : rank / 16); }

  FJSP_INLINE void describe(int operation) {
    const Operation &own = tables.operations()[operation],
                    &next = tables.operations()[operation + 1];
    const int before = next.first_predecessor - own.first_predecessor;
    const int after = next.first_successor - own.first_successor;
    Node& described = node[operation];
    if (before > 0) described.predecessor = tables.predecessors()[own.first_predecessor];
    if (after > 0) described.successor = tables.successors()[own.first_successor];
    described.joins = before > 1, described.forks = after > 1;
    described.earliest = own.earliest, described.lag = own.lag, described.final_of = own.final_of;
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
  // to it; unless `goal` is among them, and then it gives true. The others move back only as far
  // as the nearest vacant ranks, so the cost does not grow with all that runs at the same time.
  template <int step>
  FJSP_INLINE bool carry(int operation, int goal) {
    const int last = node[goal].rank, count = gather<step>(operation, last);
    const bool is_linked = node[goal].marked;
    for (int i = 0; i < count; ++i) node[spare[i]].marked = false;
    if (is_linked) return true;

    sort_falling(spare, count, spare + operation_count,
                 [&](int i) { return -step * node[i].rank; });
    for (int i = 0; i < count; ++i) order[node[spare[i]].rank] = nowhere;
    int vacant = last;
    for (int found = 0; found < count;) found += order[vacant -= step] == nowhere;
    const auto put = [&](int i) { order[vacant] = i, node[i].rank = vacant, vacant += step; };
    for (int r = vacant; r != last + step; r += step) {
      if (order[r] != nowhere) put(order[r]);
    }
    for (int i = 0; i < count; ++i) put(spare[i]);
    return false;
  }

  // Finds the operations that paths from this one reach, up to the rank `last`. It marks them,
  // lists them in `spare`, and gives their number.
  template <int step>
  FJSP_INLINE int gather(int operation, int last) {
    int count = 0;
    const auto reach = [&](int i) {
      if (!is_operation(i) || (node[i].rank - last) * step > 0 || node[i].marked) return;
      node[i].marked = true, spare[count++] = i;
    };
    reach(operation);
    for (int k = 0; k < count; ++k) {
      reach(step > 0 ? node[spare[k]].next : node[spare[k]].prev);
      step > 0 ? successors(spare[k], reach) : predecessors(spare[k], reach);
    }
    return count;
  }
};

}  // namespace fjsp::rules
