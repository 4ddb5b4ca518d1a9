// What a delay to each operation of a timed list would cost. As in ../rules/survey.hpp, these are
// estimates: they guide the searches, and only the timing says what a schedule costs.
#pragma once

#include "timing.hpp"

namespace fjsp::list {

struct Stake {
  int slack;      // it can end so much later for nothing
  int job_slack;  // the same through its job's arcs alone
  int next;       // on its machine, or `nowhere`
};

enum class Goal { kMisses, kSum, kMakespan };

class Survey : public Timed {
 public:
  Stake* stake;    // of each node
  int* pressure;   // [nodes], the weight of what waits on it, in sixteenths of the mean weight
  int* following;  // [turns], the operation of the resource's next turn, or `nowhere`
  int* critical;   // the operations under pressure, the last first
  int critical_count = 0;
  Goal goal = Goal::kMakespan;

  FJSP_INLINE Survey(const Batch& given, Arena& arena)
      : Timed(given, arena),
        stake(arena.records<Stake>(nowhere + 1)),
        pressure(arena.records<int>(nowhere + 1)),
        following(arena.records<int>(given.turns)),
        critical(arena.records<int>(none + 1)),
        latest_start_(arena.records<int>(given.turns)) {}

  // A weighted sum, in sixteenths of a tick of a job of mean weight; rounded away from 0.
  FJSP_INLINE Long as_pressure(Long sum) const {
    const Long mean = larger(1, tables.header().mean_weight), scaled = kTick * sum;
    return (scaled + (sum > 0 ? mean - 1 : 1 - mean)) / mean;
  }

  // What the time of machines and operators is charged, in sixteenths of a tick. The objective
  // alone cannot tell a move that wastes that time from one that does not.
  FJSP_INLINE Long price(int option, int ticks) const {
    return batch.penalty[option] + Long{batch.thrift} * (ticks - options[option].ticks);
  }
  FJSP_INLINE Long price(const Node& its) const {
    const int extra = its.attendant >= 0 ? members[its.attendant].extra : 0;
    return price(its.option, options[its.option].ticks + extra + its.changeover);
  }

  FJSP_INLINE int latest_start(int i) const { return node[i].start + stake[i].slack; }

  // The list must be timed to its end. It minds the first term of the cost that can still fall.
  FJSP_CALLED void survey(bool minds_misses = true) {
    goal = cost.missed > 0 && minds_misses ? Goal::kMisses
           : cost.sum > batch.enough       ? Goal::kSum
                                           : Goal::kMakespan;
    for (int i = 0; i <= nowhere; ++i) pressure[i] = 0, stake[i].next = nowhere;
    stake[nowhere].slack = kMaxTicks;
    for (int t = 0; t < roster.top; ++t) following[t] = nowhere, latest_start_[t] = kMaxTicks;
    critical_count = 0;
    for (int rank = length - 1, past = length; rank >= 0; --rank) {
      const int i = order[rank];
      look_at(i, rank);
      if (node[i].attendant == kSameLoad) continue;
      if (past - rank > 1) share_slack(rank, past);
      for (int t = node[order[past - 1]].past_turn - 1; t >= first_turn(rank); --t) {
        const Turn& turn = roster.turn[t];
        following[turn.prev] = turn.operation;
        latest_start_[turn.prev] = turn.start + stake[i].slack;
      }
      past = rank;
    }
    work += none / 2;
  }

  // Hands the surveyed schedule to the caller as the candidate's result.
  FJSP_CALLED void publish(int candidate) const {
    const Long row = static_cast<Long>(candidate) * none;
    for (int i = 0; i < none; ++i) {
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

  int* latest_start_;  // [turns], that of the resource's next turn

  FJSP_INLINE void look_at(int i, int rank) {
    const Node& its = node[i];
    int slack = kMaxTicks, weight = goal == Goal::kMisses && its.missed > 0 ? kTick : 0;
    if (const int job = operations[i].final_of; job >= 0) {
      const Job& asked = tables.jobs()[job];
      const int end = job_end[job], limit = goal == Goal::kMakespan ? cost.makespan : kMaxTicks;
      slack = larger(0, smaller(larger(end, asked.due), limit) - its.end);
      if (goal == Goal::kMakespan && its.end == cost.makespan) weight = kTick;
      if (goal == Goal::kSum && its.end == end && end > asked.due) {
        weight = static_cast<int>(smaller<Long>(as_pressure(asked.weight), kMostPressure));
      }
    }
    successors(i, [&](int later) {
      if (node[later].rank < length) slack = smaller(slack, latest_start(later) - its.passes);
    });
    stake[i].job_slack = slack;
    const int next = stake[i].next;
    if (node[next].attendant != kSameLoad) {
      slack = smaller(slack, latest_start(next) - node[next].changeover - its.end);
    }
    for (int t = first_turn(rank); t < its.past_turn; ++t) {
      const int end = roster.turn[t].end;
      if (latest_start_[t] >= end) slack = smaller(slack, latest_start_[t] - end);
    }
    stake[i].slack = slack, stake[its.prev].next = i, stake[nowhere].next = nowhere;

    const int own = pressure[i] = smaller(pressure[i] + weight, kMostPressure);
    critical[critical_count] = i, critical_count += own > 0;
    // An operation that was put off waits for a later one, which has passed its pressure on already.
    int waited_for = its.bound_by;
    for (int steps = 0; own > 0 && node[waited_for].rank > rank && steps < 64; ++steps) {
      if (pressure[waited_for] == 0) critical[critical_count++] = waited_for;
      pressure[waited_for] = smaller(pressure[waited_for] + own, kMostPressure);
      waited_for = node[waited_for].bound_by;
    }
    pressure[waited_for] = smaller(pressure[waited_for] + own, kMostPressure);
  }

  FJSP_INLINE void share_slack(int first, int past) {
    int least = kMaxTicks;
    for (int rank = first; rank < past; ++rank) least = smaller(least, stake[order[rank]].slack);
    for (int rank = first; rank < past; ++rank) stake[order[rank]].slack = least;
  }
};

}  // namespace fjsp::list
