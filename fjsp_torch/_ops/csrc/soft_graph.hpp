// A schedule's heads and tails under a smoothed makespan, in which every long path counts.
//
// Where two paths meet, the lengths take a soft maximum in place of the maximum. A move can then
// pay by shortening a path that is not quite critical, which the makespan itself cannot see.
// Lengths are scaled so that the softness is always `kSoftness`, and are whole numbers, so that
// every device gives the same ones.
#pragma once

#include "graph.hpp"
#include "solo.hpp"

namespace fjsp {

constexpr int kForward = 0, kBackward = 1;
constexpr int kSoftness = 256;  // how much longer two equal paths count than one

// A parabola that is close to the logarithm of the sum of the exponentials.
FJSP_INLINE int soft_max(int a, int b) {
  const int high = larger(a, b), near = larger(0, 4 * kSoftness - (high - smaller(a, b)));
  return high + near * near / (16u * kSoftness);
}

// Only the operations of one period can move. They are a run of the topological order, and the
// lengths of the others stay as they were measured at the last change of softness.
class SoftGraph {
 public:
  Graph<Solo> graph;  // checks the candidate, and times the result

 protected:
  // The arrays are indexed by direction. Going forward, `length` is the head plus the duration,
  // `by_machine` is the length of the operation before it on its machine, and `job_link` is its
  // job predecessor. Going backward, they are the same for tails and successors.
  struct Node {
    int length[2], by_machine[2], job_link[2];
    int duration, machine;
  };

  // How far a pass has come on one machine.
  struct Front {
    int operation, length;  // the last operation that was passed, and its length
    int ahead;              // the opposite length of the next operation
    int outside[2];         // the lengths with which the machine enters the period
  };

  Node* nodes_;               // [operations + 1]
  Front* fronts_;             // [machines]
  int* order_;                // [operations]
  int* option_;               // [operations], the one that each has
  int* spare_;                // [2 * operations]
  int* counters_;             // [operations + 1]
  int first_ = 0, past_ = 0;  // the period's ranks
  int longest_ = 0;           // the longest path through any of its operations

  FJSP_INLINE SoftGraph(const Solo& team, const Batch& batch, Scratch& scratch)
      : graph(team, batch, scratch.cold),
        nodes_(scratch.hot.records<Node>(batch.operations + 1)),
        fronts_(scratch.hot.records<Front>(batch.machines)),
        order_(scratch.hot.take(batch.operations)),
        option_(scratch.hot.take(batch.operations)),
        spare_(scratch.hot.take(2 * batch.operations)),
        counters_(scratch.hot.take(batch.operations + 1)) {}

  // The period is where `side` is 0. With no `side`, it is the whole shop.
  FJSP_INLINE void read_graph(const int* side) {
    const int none = graph.none;
    first_ = 0, past_ = graph.operation_count;
    for (int i = 0; i < graph.operation_count; ++i) {
      nodes_[i] = {{}, {}, {graph.job_prev[i], graph.job_next[i]}, 0, graph.machine[i]};
      order_[i] = graph.order[i], option_[i] = graph.option_on(i, graph.machine[i]);
      if (side) first_ += side[i] < 0, past_ -= side[i] > 0;
    }
    nodes_[none] = {{}, {}, {none, none}, 0, 0};
  }

  FJSP_INLINE void write_graph() {
    for (int i = 0; i < graph.operation_count; ++i) {
      graph.machine[i] = nodes_[i].machine;
      graph.duration[i] = graph.batch.option_ticks[option_[i]];
    }
    graph.sequence_machines(order_);
  }

  // The softness is in 256ths of a tick. The caller keeps it large enough for all the work
  // together to stay below 2^29 when it is scaled.
  FJSP_INLINE void soften(int softness) {
    scale_ = (Long{256 * kSoftness} << 16) / softness;
    for (int i = 0; i < graph.operation_count; ++i) nodes_[i].duration = duration_of(option_[i]);
    for (int m = 0; m < graph.batch.machines; ++m) fronts_[m] = {};
    enter_from<kForward>(0, first_);
    enter_from<kBackward>(past_, graph.operation_count);
  }

  FJSP_INLINE int duration_of(int option) const {
    return static_cast<int>(graph.batch.option_ticks[option] * scale_ >> 16);
  }

  // A pass follows one in the other direction, which has left each machine's whole length.
  template <int way>
  FJSP_INLINE void begin_pass() {
    for (int m = 0; m < graph.batch.machines; ++m) {
      Front& front = fronts_[m];
      front.operation = graph.none, front.ahead = front.length, front.length = front.outside[way];
    }
  }

  template <int way>
  FJSP_INLINE void measure(int first, int past) {
    begin_pass<way>();
    longest_ = 0;
    for (int r = first; r < past; ++r) {
      Node& node = nodes_[order_[way == kForward ? r : first + past - 1 - r]];
      int& front = fronts_[node.machine].length;
      const int head = soft_max(nodes_[node.job_link[way]].length[way], front);
      node.by_machine[way] = front, node.length[way] = front = head + node.duration;
      longest_ = larger(longest_, head + node.length[1 - way]);
    }
  }

  // Brings the order close to that of the middle of each operation's time, by a counting sort. The
  // middle never falls along an arc and the sort is stable, so the order stays topological.
  FJSP_INLINE void sort_by_time() {
    const int count = past_ - first_;
    int *order = order_ + first_, *bucket = spare_ + count;
    const auto middle = [&](int r) {
      return Long{nodes_[order[r]].length[kForward]} - nodes_[order[r]].length[kBackward];
    };
    Long low = kMaxInt, high = -kMaxInt;
    for (int r = 0; r < count; ++r) low = smaller(low, middle(r)), high = larger(high, middle(r));
    const Long scale = (Long{count} << 32) / (high - low + 1);
    fill(graph.team, counters_, count + 1, 0);
    for (int r = 0; r < count; ++r) {
      bucket[r] = static_cast<int>((middle(r) - low) * scale >> 32);
      ++counters_[bucket[r] + 1];
    }
    for (int r = 0; r < count; ++r) counters_[r + 1] += counters_[r];
    for (int r = 0; r < count; ++r) spare_[counters_[bucket[r]]++] = order[r];
    copy(graph.team, order, spare_, count);
  }

 private:
  Long scale_ = 0;  // of a tick, in 65,536ths

  template <int way>
  FJSP_INLINE void enter_from(int first, int past) {
    measure<way>(first, past);
    for (int m = 0; m < graph.batch.machines; ++m) fronts_[m].outside[way] = fronts_[m].length;
  }
};

}  // namespace fjsp
