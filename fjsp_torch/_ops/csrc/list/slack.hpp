// Finds the slack and pressure of each operation of a timed list, which say what a delay to it
// would cost. As in ../rules/slack.hpp, these are estimates: they guide the searches, and only the
// timing says what a schedule costs.
#pragma once

#include "timing.hpp"

namespace fjsp::list {

struct Stake {
  int slack;      // it can end so much later for nothing
  int job_slack;  // the same through its job's arcs alone
  int next;       // on its machine, or `nowhere`
};

enum class Goal { kMisses, kSum, kMakespan };

class SlackAndPressure : public Timed {
 public:
  Stake* stake;    // of each node
  int* pressure;   // [nodes], the weight of what waits on it, in sixteenths of the mean weight
  int* following;  // [turns], the operation of the resource's next turn, or `nowhere`
  int* critical;   // the operations under pressure, the last first
  int critical_count = 0;
  Goal goal = Goal::kMakespan;

  FJSP_INLINE SlackAndPressure(const Batch& given, Arena& arena)
      : Timed(given, arena),
        stake(arena.records<Stake>(nowhere + 1)),
        pressure(arena.records<int>(nowhere + 1)),
        following(arena.records<int>(given.turns)),
        critical(arena.records<int>(operation_count + 1)),
        latest_start_(arena.records<int>(given.turns)) {}

  // Converts a weighted sum to sixteenths of a tick of a job of mean weight, rounding away from 0.
  FJSP_INLINE Long as_pressure(Long sum) const {
    const Long mean = larger(1, tables.header().mean_weight), scaled = kTick * sum;
    return (scaled + (sum > 0 ? mean - 1 : 1 - mean)) / mean;
  }

  // What the time of machines and operators is charged, in sixteenths of a tick. The objective
  // alone cannot tell a move that wastes that time from one that does not.
  FJSP_INLINE Long price(int option, int attendant, int changeover) const {
    const Option& taken = options[option];
    const int extra = attendant >= 0 ? members[attendant].extra : 0;
    const Long on_machine = batch.penalty[option] + Long{batch.thrift} * (extra + changeover);
    if (taken.first_member == taken.past_member) return on_machine;
    const Person& person = tables.people()[members[larger(attendant, taken.first_member)].person];
    const Long labour = smaller(taken.ticks + extra, taken.attended) + Long{changeover};
    return on_machine + labour * person.price * kLabourPrice / 1000;
  }
  FJSP_INLINE Long price(const Node& its) const {
    return price(its.option, its.attendant, its.changeover);
  }

  FJSP_INLINE int latest_start(int i) const { return node[i].start + stake[i].slack; }

  // Finds slack and pressure for the first term of the cost that can still fall. The list must be
  // timed to its end.
  FJSP_CALLED void find_slack(bool minds_misses = true) {
    goal = cost.missed > 0 && minds_misses ? Goal::kMisses
           : cost.sum > batch.enough       ? Goal::kSum
                                           : Goal::kMakespan;
    for (int i = 0, past = nowhere; i <= past; ++i) pressure[i] = 0;
    for (int m = operation_count; m <= nowhere; ++m) stake[m] = {kMaxTicks, kMaxTicks, nowhere};
    for (int r = 0; r < batch.resources; ++r) {
      following[roster.head[r]] = nowhere, latest_start_[roster.head[r]] = kMaxTicks;
    }
    critical_count = 0;
    for (int past = operation_count; past > 0;) {
      const int first = tables.header().has_loads ? load_begins(past - 1) : past - 1;
      look_at(first, past), past = first;
    }
    effort += operation_count / 2;
  }

  // Hands the schedule to the caller as the candidate's result. Its slack must be up to date.
  FJSP_CALLED void publish(int candidate) const {
    const Long row = static_cast<Long>(candidate) * operation_count;
    for (int i = 0; i < operation_count; ++i) {
      const int room = cost.makespan - node[i].start - node[i].ticks;
      batch.new_assignment[row + i] = option_of(i).machine;
      batch.start[row + i] = node[i].start;
      batch.tail[row + i] = room - smaller(room, stake[i].slack);
      if (!batch.new_order) continue;
      batch.new_order[row + i] = order[i];
      batch.new_attendant[row + i] = person_of(node[i].attendant);
    }
    batch.makespan[candidate] = cost.makespan, batch.cost[candidate] = value();
  }

 private:
  static constexpr int kMostPressure = 1 << 28;
  static constexpr int kLabourPrice = kTick / 2;  // of a tick of the scarcest operator's time

  int* latest_start_;  // [turns], that of the resource's next turn

  // Finds the slack and pressure of the load that has these ranks. The loads are visited from the
  // last to the first, and each machine's node holds the operation that was visited last on it.
  FJSP_INLINE void look_at(int first, int past) {
    const int leader = order[first], machine = node[leader].machine, end = node[leader].end;
    int next = stake[machine].next, slack = latest_start(next) - node[next].changeover - end;
    const int from = first_turn(first), until = node[order[past - 1]].past_turn;
    for (int t = until - 1; t >= from; --t) {
      const Turn& turn = roster.turn[t];
      const int room = latest_start_[t] - turn.end;  // below 0 if a later booking filled a gap
      slack = smaller(slack, pick(room >= 0, room, kMaxTicks));
      latest_start_[turn.prev] = kMaxTicks;
    }
    for (int rank = past - 1; rank >= first; --rank) {
      const int i = order[rank];
      slack = smaller(slack, stake[i].job_slack = job_slack(i));
      stake[i].next = next, next = i;
      pass_pressure_on(i, rank);
    }
    for (int rank = first; rank < past; ++rank) stake[order[rank]].slack = slack;
    for (int t = until - 1; t >= from; --t) {
      const Turn& turn = roster.turn[t];
      following[turn.prev] = turn.operation, latest_start_[turn.prev] = turn.start + slack;
    }
    stake[machine].next = pick(machine == nowhere, nowhere, leader);
  }

  // Gives the operation's slack through its job's arcs alone. It also adds the pressure of the
  // operation's own job.
  FJSP_INLINE int job_slack(int i) {
    const Node& its = node[i];
    const Operation& asked = operations[i];
    int slack = latest_start(asked.successor) - its.passes;
    if (!asked.is_simple) {
      successors(i, [&](int later) { slack = smaller(slack, latest_start(later) - its.passes); });
    }
    if (goal == Goal::kMisses && its.missed > 0) pressure[i] += kTick;
    if (asked.final_of < 0) return slack;
    const Job& job = tables.jobs()[asked.final_of];
    const int end = job_end[asked.final_of];
    if (goal == Goal::kMakespan && its.end == cost.makespan) pressure[i] += kTick;
    if (goal == Goal::kSum && its.end == end && end > job.due) {
      pressure[i] += static_cast<int>(smaller<Long>(as_pressure(job.weight), kMostPressure));
    }
    const int limit = goal == Goal::kMakespan ? cost.makespan : kMaxTicks;
    return smaller(slack, larger(0, smaller(larger(end, job.due), limit) - its.end));
  }

  FJSP_INLINE void pass_pressure_on(int i, int rank) {
    const int own = pressure[i];
    critical[critical_count] = i, critical_count += own > 0;
    // An operation that was put off waits for a later one, which has passed its own on already.
    int waited_for = node[i].bound_by;
    for (int steps = 0; node[waited_for].rank > rank && own > 0 && steps < 64; ++steps) {
      if (pressure[waited_for] == 0) critical[critical_count++] = waited_for;
      pressure[waited_for] = smaller(pressure[waited_for] + own, kMostPressure);
      waited_for = node[waited_for].bound_by;
    }
    pressure[waited_for] = smaller(pressure[waited_for] + own, kMostPressure);
  }
};

}  // namespace fjsp::list
