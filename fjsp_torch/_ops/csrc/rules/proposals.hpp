// The annealer's moves. Each makes a random change to the network and says whether it did; the
// caller times it, and keeps it or takes it back.
//
// `allowance` is by how much the objective may grow, in sixteenths of a tick. A move is not made if
// its estimate is more, and takes from the allowance the penalty for any machine time that it adds.
#pragma once

#include "../random.hpp"
#include "../sort.hpp"
#include "estimate.hpp"
#include "period.hpp"
#include "steadiness.hpp"

namespace fjsp::rules {

class Proposals {
 public:
  SlackAndPressure graph;
  Period period;
  Steadiness steadiness;
  Dice dice;

  FJSP_INLINE Proposals(const Batch& batch, Arena& arena)
      : graph(batch, arena),
        period(graph, arena),
        steadiness(graph, arena),
        near_(arena.records<int>(batch.options)),
        latest_(arena.records<int>(batch.machines)),
        lifted_(arena.records<int>(kMostLifted)) {}

  // The machines must be freshly sequenced.
  FJSP_INLINE void begin(int candidate) {
    const Batch& batch = graph.batch;
    dice.seed(batch.seed[candidate]);
    period.set(batch.side ? batch.side + static_cast<Long>(candidate) * graph.operation_count
                          : nullptr);
    steadiness.set(batch.policy ? batch.policy + candidate * (2LL * graph.operation_count + 2)
                                : nullptr);
    for (int m = 0; m < batch.machines; ++m) latest_[m] = graph.operation_count + m;
    for (int r = 0; r < graph.operation_count; ++r) {
      const int i = graph.order[r];
      for (int option = batch.first_option[i]; option < batch.first_option[i + 1]; ++option) {
        near_[option] = latest_[batch.option_machine[option]];
      }
      latest_[graph.node[i].machine] = i;
    }
    graph.loosen();
  }

  // The operation goes before the one that it waits for, or that one goes after it. Now and then
  // the move passes further operations too.
  FJSP_INLINE bool shift(int operation, Long& allowance) {
    const Node& its = graph.node[operation];
    int later = operation, further = 0;
    if (!graph.is_operation(its.prev) || !its.timing.waits_for_machine()) {
      // It waits for nobody, but another order could still save a changeover.
      later = its.next;
      if (!graph.tables.machines()[its.machine].changes_over || !graph.is_operation(later))
        return false;
    }
    while (dice.one_in(4)) ++further;
    return dice.one_in(2) ? advance(later, further, allowance)
                          : put_off(graph.node[later].prev, further, allowance);
  }

  // The operation goes to the best of a few gaps on another machine. In an exchange, the one after
  // that gap takes its place.
  FJSP_INLINE bool transfer(int operation, int option, bool exchanges, Long& allowance) {
    const Node& its = graph.node[operation];
    const int hole = its.prev, ready = its.timing.job_ready;
    const int latest = its.timing.end + graph.stakes[operation].by_job.slack;
    const int from = ready + (dice.one_in(2) ? dice.below(its.timing.start - ready + 1) : 0);
    Estimate leaving(graph);
    if (!exchanges) leaving.after(hole).until(its.next);

    Long least = allowance + 1, its_penalty = 0;
    int best = -1, best_back = -1, before = last_by(option, from);
    for (int gaps = kTransferGaps; gaps > 0; --gaps, graph.work += 3) {
      const int after = graph.node[before].next;
      const bool is_last = !graph.is_operation(after);
      const int back = exchanges && !is_last ? find_option(graph.batch, after, its.machine) : -1;
      if (!exchanges || back >= 0) {
        Estimate estimate = leaving;
        estimate.after(before)
            .run(operation, option)
            .until(exchanges ? graph.node[after].next : after);
        if (exchanges) estimate.after(hole).run(after, back).until(its.next);
        const Long price = steadiness.estimate(operation, before, after);
        if (const Long score = estimate.change() + estimate.penalty() + price; score < least) {
          least = score, its_penalty = estimate.penalty(), best = before, best_back = back;
        }
      }
      if (is_last || !period.frees(after) || graph.node[after].timing.end > latest) break;
      before = after;
    }
    if (best < 0) return false;
    allowance -= its_penalty;
    const int other = graph.node[best].next;
    return move(operation, option, best) && (!exchanges || move(other, best_back, hole));
  }

  // The operation goes back to its place in the old plan, which it must have had.
  FJSP_CALLED bool restore(int operation) {
    const int option = find_option(graph.batch, operation, steadiness.old_machine(operation));
    int before = steadiness.old_gap(operation);
    for (int next = graph.node[before].next; graph.is_operation(next) && next != operation &&
                                             steadiness.estimate(next) > 0 && dice.one_in(2);
         next = graph.node[next].next) {
      before = next;
    }
    graph.work += 8;
    return option >= 0 && move(operation, option, before);
  }

  // The operation's job leaves the machines, and the rest closes up. It comes back a little earlier
  // or later, each operation where it harms the others least for its own delay. For a sum this is
  // the move that matters: single operations cannot take one job past another. If it `restores`,
  // the job goes back to its places in the old plan instead.
  FJSP_INLINE bool reinsert(int operation, bool restores) {
    const int job = graph.tables.operations()[operation].job, count = lift_around(operation, job);
    const int began = graph.node[lifted_[0]].timing.start;
    int from = time_near(lifted_[0], lifted_[count - 1]);
    if (steadiness.price > 0 && dice.one_in(3))
      from = smaller(began, steadiness.old_start(lifted_[0]));
    const Long weight = graph.as_pressure(graph.tables.jobs()[job].weight);
    const Long haste = larger<Long>(1, weight >> (1 + dice.below(4)));
    // A large shop makes do with the times and stakes that it had with the job.
    if (graph.is_small()) graph.retime(), graph.find_slack();
    for (int k = 0; k < count; ++k) {
      const bool goes_back = restores && steadiness.old_machine(lifted_[k]) >= 0;
      if (!(goes_back ? restore(lifted_[k]) : put_back(lifted_[k], from, haste))) return false;
      graph.retime_alone(lifted_[k]);
    }
    return true;
  }

 protected:
  static constexpr int kMostLifted = 32;  // operations of one job

  FJSP_INLINE bool move(int operation, int option, int before) {
    steadiness.note(operation);
    return period.frees(operation) && period.has_gap(before) &&
           !graph.move(operation, option, before);
  }

  // Finds the last node on the option's machine that ends by `time`. If no operation may go after
  // that node, it gives the nearest one where the period allows it.
  FJSP_INLINE int last_by(int option, int time) {
    const Node* node = graph.node;
    const int machine = graph.batch.option_machine[option];
    const auto precedes = [&](int i) {
      return period.frees(i) ? node[i].timing.end <= time : node[i].side == Side::kBefore;
    };
    int i = near_[option];
    if (node[i].prev == graph.nowhere || node[i].machine != machine)
      i = graph.operation_count + machine;
    while (graph.is_operation(i) && !precedes(i)) i = node[i].prev;
    while (graph.is_operation(node[i].next) && precedes(node[i].next)) i = node[i].next;
    return near_[option] = i;
  }

  // Draws a new start for a run of a job's operations, within half their span of the old one.
  FJSP_INLINE int time_near(int first, int last) {
    const int began = graph.node[first].timing.start;
    const Long span = graph.node[last].timing.end - began;
    return static_cast<int>(began - span / 2 + span * dice.below(1024) / 1280);
  }

 private:
  static constexpr int kTransferGaps = 3, kReinsertionGaps = 12;

  int* near_;    // [options], where `last_by` ended the last time
  int* latest_;  // [machines], for `begin`
  int* lifted_;  // [kMostLifted]

  FJSP_INLINE bool advance(int operation, int further, Long& allowance) {
    const Node* node = graph.node;
    const Node& its = node[operation];
    int before = node[its.prev].prev;
    while (further-- && graph.is_operation(before) &&
           node[before].timing.end > its.timing.job_ready) {
      before = node[before].prev;
    }
    Estimate estimate(graph);
    estimate.after(before).run(operation);
    for (int i = node[before].next; i != operation; i = node[i].next) estimate.run(i);
    return affords(estimate.until(its.next), allowance) && move(operation, its.option, before);
  }

  FJSP_INLINE bool put_off(int operation, int further, Long& allowance) {
    const Node* node = graph.node;
    Estimate estimate(graph);
    estimate.after(node[operation].prev);
    int before = operation;
    do {
      estimate.run(before = node[before].next);
    } while (further-- && graph.is_operation(node[before].next));
    estimate.run(operation).until(node[before].next);
    return affords(estimate, allowance) && move(operation, node[operation].option, before);
  }

  static FJSP_INLINE bool affords(const Estimate& estimate, Long& allowance) {
    return estimate.change() <= (allowance -= estimate.penalty());
  }

  // Takes the whole job off its machines, or the part of a long job around the given operation. It
  // lists those operations in topological order, and gives their number.
  FJSP_INLINE int lift_around(int operation, int job) {
    const int* bounds = graph.batch.first_operation + job;
    const int most = smaller(bounds[1] - bounds[0], kMostLifted);
    const int first = larger(bounds[0], smaller(operation - most / 2, bounds[1] - most));
    int count = 0;
    for (int i = first; i < first + most; ++i) {
      if (period.frees(i)) graph.lift(lifted_[count++] = i);
    }
    sort_falling(lifted_, count, graph.spare, [&](int i) { return -graph.node[i].rank; });
    return count;
  }

  // Puts a lifted operation in its best gap from the time `from` on. `haste` is what a tick of its
  // own delay counts for, as a pressure.
  FJSP_INLINE bool put_back(int operation, int from, Long haste) {
    const Batch& batch = graph.batch;
    const Node* node = graph.node;
    const int ready = graph.job_ready(operation);
    Long least = kMaxLong;
    int best = 0, best_option = 0;
    for (int option = batch.first_option[operation]; option < batch.first_option[operation + 1];
         ++option) {
      int before = last_by(option, larger(ready, from));
      for (int gaps = kReinsertionGaps; gaps > 0; --gaps, graph.work += 2) {
        Estimate estimate(graph);
        const Long own = haste * estimate.after(before).place(operation, option, ready).end();
        if (own >= least) break;
        const int after = node[before].next;
        const Long price = steadiness.estimate(operation, before, after);
        if (const Long score = own + estimate.until(after).sum() + price; score < least) {
          least = score, best = before, best_option = option;
        }
        if (!graph.is_operation(before = after) || !period.frees(after)) break;
      }
    }
    return move(operation, best_option, best);
  }
};

}  // namespace fjsp::rules
