// Anneals a plain shop under the smoothed makespan of soft_graph.hpp, on one lane.
//
// A sweep passes along the topological order and computes the heads anew. It offers each operation
// another machine, and then a swap with the one before it. Whatever it has changed behind it, the
// tails ahead of it stay true, so each move is scored and made in constant time. No move closes a
// cycle, since each puts an operation after all that have been passed, or just before one whose
// successors are all still ahead. The next sweep goes the other way, with heads and tails
// exchanged. The comments speak of a forward sweep.
#pragma once

#include "random.hpp"
#include "soft_graph.hpp"

namespace fjsp {

class Smoothing : public SoftGraph {
 public:
  FJSP_INLINE Smoothing(const Solo& team, const Batch& batch, Scratch& scratch)
      : SoftGraph(team, batch, scratch), halt_(batch) {}

  // A step is a sweep in each direction. The softness goes from `hot` to `cold`, and the result is
  // the last schedule, not the best.
  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    const Long row = static_cast<Long>(candidate) * batch.operations;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    if (!graph.assign(candidate) || !graph.sequence_machines(batch.order + row)) {
      return graph.publish_nothing(candidate, kInvalid);
    }
    read_graph(batch.side ? batch.side + row : nullptr);
    bits_ = draw(0, batch.seed[candidate]);
    for (int step = 0, softness = 0; step < batch.steps && !(batch.halt && *batch.halt); ++step) {
      if (step % kStepsPerSort == 0) {
        if (const int due = softness_at(step); due != softness) soften(softness = due);
        measure<kForward>(first_, past_), measure<kBackward>(first_, past_);
        sort_by_time();
      }
      sweep<kForward>();
      sweep<kBackward>();
    }
    write_graph();
    graph.publish(candidate, graph.through(graph.final_operation()));
  }

 private:
  // Sweeps let the order drift from the times, and neighbours on a machine can then seldom swap.
  static constexpr int kStepsPerSort = 4;
  static constexpr int kAllowanceRange = 10 * kSoftness;

  Halt halt_;
  unsigned bits_ = 0;

  // Its inverse changes evenly, so that most steps are near the cold end.
  FJSP_INLINE int softness_at(int step) const {
    const Long hot = graph.batch.hot, cold = graph.batch.cold;
    return static_cast<int>(hot * cold / (cold + (hot - cold) * step / graph.batch.steps));
  }

  // A linear congruential generator, since `draw` would take much of a sweep's time.
  static FJSP_INLINE int next_below(unsigned& bits, int bound) {
    return below(bits = bits * 1664525u + 1013904223u, bound);
  }

  // A move may lengthen the paths through it by as much as one further path would, whose length
  // is drawn from below `top`. So paths far shorter than the longest are free to change.
  static FJSP_INLINE bool accepts(int before, int after, int top, unsigned& bits) {
    return after < soft_max(before, top - next_below(bits, kAllowanceRange));
  }

  // The new order is written to `passed`, where an operation that is swapped leaves a hole.
  // `place` is each operation's index there, or -1 once its job successor has been passed.
  template <int way>
  FJSP_INLINE void sweep() {
    constexpr int back = 1 - way;
    Node* __restrict nodes = nodes_;
    int* __restrict passed = spare_, * __restrict place = counters_;
    const int none = graph.none, first = first_, past = past_, top = longest_ - graph.batch.margin;
    const bool is_flexible = graph.batch.options > graph.operation_count;
    unsigned bits = bits_;
    int count = 0, longest = 0;
    begin_pass<way>();
    place[none] = -1;
    for (int r = first; r < past; ++r) {
      const int operation = order_[way == kForward ? r : first + past - 1 - r];
      Node& node = nodes[operation];
      Front* front = fronts_ + node.machine;
      const int job_head = nodes[node.job_link[way]].length[way];
      const int job_tail = nodes[node.job_link[back]].length[back];
      int head = soft_max(job_head, front->length);
      const int through = head + node.length[back];
      longest = larger(longest, through);
      place[node.job_link[way]] = -1;
      front->ahead = node.by_machine[back];

      if (is_flexible && transfer(operation, job_head, job_tail, through, top, bits)) {
        front = fronts_ + node.machine;
        head = soft_max(job_head, front->length);
      } else if (const int earlier = front->operation; place[earlier] >= 0) {
        Node& other = nodes[earlier];
        const int other_tail = nodes[other.job_link[back]].length[back];
        const int end = soft_max(job_head, other.by_machine[way]) + node.duration;
        const int other_end =
            soft_max(nodes[other.job_link[way]].length[way], end) + other.duration;
        const int swapped =
            soft_max(end + job_tail, other_end + soft_max(other_tail, front->ahead));
        if (accepts(soft_max(front->length + other_tail, through), swapped, top, bits)) {
          passed[place[earlier]] = none;
          passed[count++] = operation, place[earlier] = count, passed[count++] = earlier;
          node.by_machine[way] = other.by_machine[way];
          node.length[way] = other.by_machine[way] = end;
          other.length[way] = front->length = other_end;
          continue;
        }
      }
      node.by_machine[way] = front->length;
      node.length[way] = front->length = head + node.duration;
      front->operation = operation, place[operation] = count, passed[count++] = operation;
    }
    // The last entry is never a hole, so nothing is written beyond the period.
    constexpr int stride = way == kForward ? 1 : -1;
    for (int k = 0, r = way == kForward ? first : past - 1; k < count; ++k) {
      order_[r] = passed[k], r += stride * (passed[k] != none);
    }
    bits_ = bits, longest_ = longest;
  }

  // Offers the operation the front of one of its other machines. True if it has taken that.
  FJSP_INLINE bool transfer(int operation, int job_head, int job_tail, int through, int top,
                            unsigned& bits) {
    const int first = graph.first_option[operation];
    const int others = graph.first_option[operation + 1] - first - 1;
    if (others == 0) return false;
    int option = first + next_below(bits, others);
    option += option >= option_[operation];
    Node& node = nodes_[operation];
    const int machine = graph.batch.option_machine[option], duration = duration_of(option);
    const Front &from = fronts_[node.machine], &to = fronts_[machine];
    const int there = soft_max(job_head, to.length) + duration + soft_max(job_tail, to.ahead);
    const int before = soft_max(through, to.length + to.ahead);
    if (!accepts(before, soft_max(there, from.length + from.ahead), top, bits)) return false;
    option_[operation] = option, node.machine = machine, node.duration = duration;
    return true;
  }
};

}  // namespace fjsp
