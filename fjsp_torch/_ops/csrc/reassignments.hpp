// Moves between machines. A critical operation transfers to a gap on another machine (Mastrolilli
// and Gambardella, 2000), or exchanges places with an operation there. On full machines every
// transfer overshoots by a whole duration, and only an exchange makes the small change needed.
#pragma once

#include "critical_path.hpp"
#include "moves.hpp"
#include "queues.hpp"
#include "tabu_list.hpp"

namespace fjsp {

template <class Graph>
class Reassignments {
  using Tabu = TabuList<typename Graph::Team>;

 public:
  Queues<Graph> queues;

  FJSP_INLINE Reassignments(const Graph& graph, Arena& arena)
      : queues(graph, arena),
        graph_(graph),
        end_(arena.take(padded())),
        remain_(arena.take(padded())),
        eligible_(arena.take(padded())),
        shortest_(arena.take(padded())),
        saving_(arena.take(padded())),
        option_(arena.take(graph.operation_count)) {}

  FJSP_INLINE void read_graph() {
    queues.read_graph();
    each(graph_.team, 0, padded(), [&](int i) {
      end_[i] = remain_[i] = eligible_[i] = shortest_[i] = saving_[i] = 0;
      if (i < queues.slots && graph_.is_operation(queues.slot[i])) describe(i);
    });
  }

  FJSP_INLINE Long penalty(int operation) const { return graph_.batch.penalty[option_[operation]]; }

  // Puts the operation just after `before` on a machine, its own or another.
  FJSP_INLINE void move(int operation, int machine, int before) {
    const int from = queues.find(operation), gap = queues.gap_after(before, machine);
    const int to = from <= gap ? gap : gap + 1;
    const bool stays = machine == graph_.machine[operation];
    const int option = stays ? option_[operation] : graph_.option_on(operation, machine);
    queues.move(from, to, machine, graph_.batch.option_ticks[option]);
    relocate(graph_.team, eligible_, from, to);
    relocate(graph_.team, shortest_, from, to);
    relocate(graph_.team, saving_, from, to);
    if (!stays) once(graph_.team, [&] { describe(to); });
  }

  FJSP_INLINE void offer_all(Choice& choice, const CriticalPath& path, const Tabu& tabu) {
    if (graph_.first_option[graph_.operation_count] - graph_.first_option[0] ==
        graph_.operation_count)
      return;
    const int *slot = queues.slot, *end = graph_.end, *remain = graph_.remain;
    each(graph_.team, 0, queues.slots, [&](int i) {
      const int operation = slot[i], its_end = end[operation], its_remain = remain[operation];
      end_[i] = its_end, remain_[i] = its_remain;
    });
    scan(graph_.team, 0, path.length, [&](int place) {
      const int operation = path.operation[place];
      const int first = graph_.first_option[operation],
                last = graph_.first_option[operation + 1] - 1;
      if ((first == last) | tabu.is_settled(operation)) return;
      const Mover mover{operation,
                        graph_.machine[operation],
                        graph_.job_head(operation),
                        graph_.job_tail(operation),
                        end[graph_.machine_prev[operation]],
                        remain[graph_.machine_next[operation]]};
      const int own = option_[operation];
      for (int i = first; i < last; ++i) {
        offer_option(choice, tabu, mover, i + (i >= own));
      }
    });
  }

 private:
  static constexpr int kStretch = 16;  // slots sifted at once
  static constexpr int kMostStretches = 4;

  struct Mover {
    int operation, machine;
    int job_head, job_tail;
    int hole_head, hole_tail;  // the machine's head and tail around the place that it leaves
  };

  const Graph graph_;
  // Of the operation in each slot, side by side so that a stretch of them fills a vector.
  int *end_, *remain_;
  int* eligible_;  // a bit for each of its machines, modulo 32
  int* shortest_;  // its least duration, less saving_
  int* saving_;    // the most ticks of penalty that it can shed
  int* option_;    // [operations], the one that each has

  FJSP_INLINE int padded() const { return queues.slots + kStretch + 1; }

  static FJSP_INLINE int bit(int machine) { return static_cast<int>(1u << (machine & 31)); }

  static FJSP_INLINE int ticks(Long score) {
    return static_cast<int>(smaller<Long>(larger<Long>(score >> kScoreShift, -kMaxInt), kMaxInt));
  }

  FJSP_INLINE void describe(int i) {
    const Batch& batch = graph_.batch;
    const int operation = queues.slot[i];
    int machines = 0, shortest = kMaxInt, cheapest = kMaxInt;
    for (int o = graph_.first_option[operation]; o < graph_.first_option[operation + 1]; ++o) {
      machines |= bit(batch.option_machine[o]);
      shortest = smaller(shortest, batch.option_ticks[o]);
      cheapest = smaller(cheapest, batch.penalty[o]);
    }
    option_[operation] = graph_.option_on(operation, graph_.machine[operation]);
    saving_[i] = ticks(penalty(operation) - cheapest + kTick - 1);
    eligible_[i] = machines, shortest_[i] = shortest - saving_[i];
  }

  FJSP_INLINE void offer_option(Choice& choice, const Tabu& tabu, const Mover& mover,
                                int option) const {
    const int machine = graph_.batch.option_machine[option];
    const int duration = graph_.batch.option_ticks[option];
    const int past = queues.first[machine + 1];
    const Long extra = graph_.batch.penalty[option] - penalty(mover.operation);
    int gap = first_gap(machine, mover.job_head);
    for (int stretch = 0; stretch < kMostStretches; ++stretch) {
      unsigned promising = sift(mover, gap, past, duration, choice.score() - extra);
      for (; promising; promising &= promising - 1) {
        const int i = lowest_bit(promising);
        if (i < kStretch) {
          offer_transfer(choice, mover, machine, gap + i, duration, extra);
        } else {
          offer_exchange(choice, tabu, mover, machine, gap + i - kStretch + 1, duration, extra);
        }
      }
      gap += kStretch;
      // Once the job's tail outweighs the machine's, a later gap can only start later.
      if (gap >= past || remain_[gap] <= mover.job_tail) return;
    }
  }

  // Gaps that open before the job's head are no better than the last of them. This is that gap or
  // one a little earlier.
  FJSP_INLINE int first_gap(int machine, int head) const {
    int gap = queues.first[machine];
    for (int count = queues.first[machine + 1] - gap; count > kStretch / 2; count -= count / 2) {
      gap += count / 2 & -(end_[gap + count / 2] <= head);
    }
    return gap;
  }

  // Which moves of a stretch can score `most` or less: a bit for the transfer to each gap, then a
  // bit for the exchange with the operation after each gap. Most of the search's time goes here,
  // so the loop is written for the compiler to vectorise. No move within `most` may be missed, or
  // the choice would depend on what the lane had seen before.
  FJSP_INLINE unsigned sift(const Mover& mover, int gap, int past, int duration, Long most) const {
    const Long hole = mover.hole_head + mover.hole_tail;
    const int room = ticks(most - duration * kTick), hole_room = ticks(most - hole * kTick);
    const int transfer_room = smaller(room, ticks(4 * most - (3 * hole + duration) * kTick));
    const int *end = end_ + gap, *remain = remain_ + gap + 1, *eligible = eligible_ + gap + 1;
    const int *shortest = shortest_ + gap + 1, *saving = saving_ + gap + 1;
    const int gaps = past - gap, machine = bit(mover.machine);
    unsigned promising = 0;
    FJSP_KEEP_LOOP
    for (int i = 0; i < kStretch; ++i) {
      const int head = larger(mover.job_head, end[i]);
      const unsigned transfer = head + larger(mover.job_tail, remain[i]) <= transfer_room;
      const unsigned exchange = (head + larger(mover.job_tail, remain[i + 1]) - saving[i] <= room) &
                                (shortest[i] <= hole_room) & ((eligible[i] & machine) != 0);
      promising |= ((transfer | exchange << kStretch) & -unsigned{i < gaps}) << i;
    }
    return promising;
  }

  // The longer of the paths through the operation and across the hole that it leaves. The hole is
  // the same for all its transfers, so a quarter of the weight stays on the first.
  FJSP_INLINE void offer_transfer(Choice& choice, const Mover& mover, int machine, int gap,
                                  int duration, Long extra) const {
    const Long through = Long{duration} + larger(mover.job_head, end_[gap]) +
                         larger(mover.job_tail, remain_[gap + 1]);
    const Long length = larger<Long>(through, mover.hole_head + mover.hole_tail);
    const int operation = mover.operation, before = queues.slot[gap], after = queues.slot[gap + 1];
    choice.offer(
        (3 * length + through) * (kTick / 4) + extra, {operation, machine, before, false}, [&] {
          return graph_.can_follow(operation, before) && graph_.can_precede(operation, after);
        });
  }

  // The longer of the paths through the two operations. Each could stand on either side of the
  // other, so no path joins their jobs that the exchange could close into a cycle.
  FJSP_INLINE void offer_exchange(Choice& choice, const Tabu& tabu, const Mover& mover, int machine,
                                  int slot, int duration, Long extra) const {
    const int operation = mover.operation, other = queues.slot[slot];
    const int option = graph_.option_on(other, mover.machine);
    if (option < 0) return;
    const int other_duration = graph_.batch.option_ticks[option];
    const Long length =
        larger(Long{duration} + larger(mover.job_head, end_[slot - 1]) +
                   larger(mover.job_tail, remain_[slot + 1]),
               Long{other_duration} + larger(graph_.job_head(other), mover.hole_head) +
                   larger(graph_.job_tail(other), mover.hole_tail));
    const Long score = length * kTick + extra + graph_.batch.penalty[option] - penalty(other);
    choice.offer(score, {operation, machine, other, true}, [&] {
      return (!tabu.is_settled(other) || length < tabu.best) &&
             graph_.can_follow(operation, other) && graph_.can_precede(operation, other) &&
             graph_.can_follow(other, operation) && graph_.can_precede(other, operation);
    });
  }
};

}  // namespace fjsp
