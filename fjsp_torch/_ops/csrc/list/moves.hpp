// The annealer's moves of one operation or load. Each makes a random change to the list and says
// whether it did; the caller times it, and keeps it or takes it back.
//
// `allowance` is by how much the objective may grow, in sixteenths of a tick.
#pragma once

#include "../random.hpp"
#include "sorting.hpp"

namespace fjsp::list {

class Moves {
 public:
  Sorting graph;
  Dice dice;

  FJSP_INLINE Moves(const Batch& batch, Arena& arena) : graph(batch, arena) {}

  // The operation goes before the one that it waits for, or that one goes after it. Now and then
  // the move passes further operations too.
  FJSP_CALLED bool shift(int i) {
    const Node* node = graph.node;
    int later = i, earlier = node[i].bound_by;
    if (node[i].attendant == kSameLoad) {
      earlier = node[graph.order[graph.load_begins(node[i].rank)]].prev, graph.leave_load(i);
      if (dice.one_in(2)) return true;
    } else if (!holds_up(earlier, i)) {
      // It waits for no resource, but another order could still save a changeover.
      earlier = i, later = graph.stake[i].next;
      if (!graph.machine_of(i).changes_over && !dice.one_in(8)) return false;
    }
    if (!graph.is_operation(earlier) || !graph.is_operation(later)) return false;
    const bool on_machine = node[earlier].machine == node[later].machine;
    if (dice.one_in(2)) {
      while (dice.below(8) < 3) {
        const int leader = graph.order[graph.load_begins(node[earlier].rank)];
        const int further = on_machine ? node[leader].prev : node[leader].bound_by;
        if (holds_up(further, earlier)) earlier = further;
      }
      return graph.move_before(later, earlier);
    }
    while (dice.below(8) < 3) {
      const int past_turn = node[later].past_turn;
      const int further = on_machine || past_turn == graph.first_turn(node[later].rank)
                              ? graph.stake[later].next
                              : graph.following[past_turn - 1];
      if (graph.is_operation(further)) later = further;
    }
    if (dice.one_in(4)) graph.leave_load(earlier);
    return graph.move_after(earlier, later);
  }

  // The operation takes another machine, operator or both, at about its present time. In an
  // exchange, the one that it displaces takes what it leaves.
  FJSP_CALLED bool transfer(int i, Long allowance) {
    const Node& its = graph.node[i];
    const int first = graph.batch.first_option[i], count = graph.batch.first_option[i + 1] - first;
    const int room = smaller(graph.stake[i].job_slack, 2 * its.ticks);
    const int time = its.job_ready + dice.below(its.start + room - its.job_ready + 1);
    const int rank = dice.one_in(3) ? its.rank : rank_at(time, its.rank);
    graph.seek(graph.load_begins(rank), graph.kept_order);
    const Exchange exchange = static_cast<Exchange>(dice.below(3));
    Place best{-1, kAnyone, graph.nowhere, graph.nowhere, kMaxLong};
    for (int tries = 1 + count / 4; tries > 0; --tries) {
      const int option = first + dice.below(count);
      if (graph.allows(i, option)) consider(i, option, exchange, best);
    }
    const bool is_trusted = graph.goal == Goal::kMakespan && !graph.tables.header().any_breaks;
    if (best.option < 0 || (is_trusted && best.score > allowance)) return false;

    const int anchor = graph.order[graph.cursor], machine = graph.option_of(i).machine;
    const int person = graph.person_of(its.attendant), past = graph.load_ends(its.rank);
    const bool is_whole_load = past > its.rank + 1 && its.attendant != kSameLoad && dice.one_in(2);
    if (!is_whole_load) graph.leave_load(i);
    for (int r = its.rank + 1; is_whole_load && r < past; ++r) {
      take(graph.order[r], graph.options[best.option].machine, kSameLoad);
    }
    graph.choose(i, best.option, best.attendant);
    if (exchange == Exchange::kMachines && graph.is_operation(best.next)) {
      graph.leave_load(best.next), take(best.next, machine, kAnyone);
    } else if (exchange == Exchange::kOperators && graph.is_operation(best.follower)) {
      take(best.follower, graph.option_of(best.follower).machine,
           dice.one_in(2) ? person : kAnyone);
    }
    if (graph.node[anchor].rank < its.rank) return graph.move_before(i, anchor);
    const int passed = graph.node[anchor].rank - 1;
    return passed <= its.rank || graph.load_begins(passed) == its.rank ||
           graph.move_after(i, graph.order[passed]);
  }

 protected:
  // Gives the first rank that starts at `time` or later, searching from a rank nearby.
  FJSP_INLINE int rank_at(int time, int rank) const {
    const auto start = [&](int r) { return graph.kept[graph.kept_order[r]].start; };
    while (rank > 0 && start(rank - 1) >= time) --rank;
    while (rank < graph.operation_count - 1 && start(rank) < time) ++rank;
    return rank;
  }

  // Estimates the cost if an operation could not start before `time`. For the makespan, that is by
  // how much the delay would exceed its slack.
  FJSP_INLINE Long harm(int i, Long time) const {
    if (!graph.is_operation(i)) return graph.goal == Goal::kMakespan ? -kMaxLong : 0;
    const Long over = kTick * (time - graph.latest_start(i));
    if (graph.goal == Goal::kMakespan) return over;
    return larger<Long>(larger<Long>(0, over), graph.pressure[i] * (time - graph.node[i].start));
  }

  // The operation stays in its place in the list, but goes to the machine if it can.
  FJSP_INLINE void take(int i, int machine, int person) {
    const int option = graph.allowed_option(i, machine);
    if (option < 0 || (graph.node[i].attendant == kSameLoad && person != kSameLoad)) return;
    graph.choose(i, option, graph.attendant_for(option, person));
  }

 private:
  enum class Exchange { kMachines, kOperators, kNone };

  struct Place {
    int option, attendant;
    int next, follower;  // what it would displace: on the machine, and with the operator
    Long score;
  };

  // Whether `earlier` is an operation that holds a machine, an operator or a tool before `later`.
  FJSP_INLINE bool holds_up(int earlier, int later) const {
    const Node &one = graph.node[earlier], &other = graph.node[later];
    return graph.is_operation(earlier) && one.rank < other.rank &&
           graph.operations[later].predecessor != earlier;
  }

  // Estimates the option at the cursor, with each operator who may be worth it.
  FJSP_INLINE void consider(int i, int option, Exchange exchange, Place& best) {
    const Node* node = graph.node;
    const Node& its = node[i];
    const Option& taken = graph.options[option];
    const Roster& roster = graph.roster;
    const bool by_makespan = graph.goal == Goal::kMakespan, is_same = option == its.option;
    const bool has_choice = taken.past_member - taken.first_member > 1;
    if (is_same && !has_choice) return;
    int prev = graph.last[taken.machine];
    prev = prev == i ? its.prev : prev;
    int next = graph.stake[prev].next;
    next = next == i ? graph.stake[i].next : next;
    if (exchange == Exchange::kMachines &&
        (is_same || !graph.is_operation(next) ||
         find_option(graph.batch, next, graph.option_of(i).machine) < 0)) {
      return;
    }
    const int changeover = graph.demand(i, option, prev).changeover;
    const int ready = larger(its.job_ready, node[prev].end + changeover);
    const int displaced = exchange == Exchange::kMachines ? graph.stake[next].next : next;
    const Long old_price = graph.price(its);
    const auto score_of = [&](int start, int member, int follower) {
      const int extra = member < 0 ? 0 : graph.members[member].extra;
      const Long end = Long{start} + taken.ticks + extra;
      const Long own = by_makespan ? kTick * (end - its.end - graph.stake[i].job_slack)
                                   : larger<Long>(graph.pressure[i], 1) * (end - its.end);
      const Long one = harm(displaced, end), other = harm(follower, end);
      const Long change = by_makespan ? larger(own, larger(one, other)) : own + one + other;
      return change + graph.price(option, member, changeover) - old_price;
    };
    graph.effort += 2;
    if (!graph.has_speeds(taken) && !is_same) {
      const Long score = score_of(ready, kAnyone, graph.nowhere);
      if (score < best.score) best = {option, kAnyone, next, graph.nowhere, score};
      return;
    }
    for (int k = taken.first_member; k < taken.past_member; ++k, ++graph.effort) {
      const Member& member = graph.members[k];
      if (score_of(ready, k, graph.nowhere) >= best.score) continue;
      if (is_same && (k == its.attendant || dice.one_in(4))) continue;
      int turn = roster.head[member.person];
      int follower = graph.following[turn];
      if (roster.turn[turn].operation == i) turn = roster.turn[turn].prev;
      if (follower == i) follower = graph.following[its.past_turn - 1];
      const int start = larger(ready, roster.turn[turn].latest);
      const bool leaves = exchange == Exchange::kOperators && graph.is_operation(follower);
      const Long score =
          score_of(start, k, leaves ? graph.following[node[follower].past_turn - 1] : follower);
      if (score < best.score) best = {option, k, next, follower, score};
    }
  }
};

}  // namespace fjsp::list
