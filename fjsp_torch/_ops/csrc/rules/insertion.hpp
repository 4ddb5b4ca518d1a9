// The annealer's strongest move for a sum in a small job shop: a few jobs leave the machines, and a
// beam search puts each back in the way that costs least.
//
// `Proposals::reinsert` commits to one gap for each operation, and so cannot let a job wait here to
// get a better gap further on. The beam keeps both the routes that are quick and those that do
// little harm, and chooses when the whole job is placed.
#pragma once

#include "job_slacks.hpp"
#include "proposals.hpp"
#include "routes.hpp"

namespace fjsp::rules {

class Insertion : public Proposals {
 public:
  FJSP_INLINE Insertion(const Batch& batch, Scratch& scratch)
      : Proposals(batch, scratch.hot),
        slacks_(graph, scratch.cold),
        routes_(scratch.cold.records<Routes>(kMostLifted + 1)),
        delays_(scratch.cold.records<int>(2 * Routes::kRows * slacks_.width)) {}

  FJSP_INLINE void begin(int candidate) { Proposals::begin(candidate), slacks_.begin(); }

  // The beam knows nothing of reorderings. It also needs a shop with little choice of machines:
  // with more, `reinsert` finds good gaps too, and is quicker.
  FJSP_INLINE bool suits_rebuilding() const {
    return slacks_.width > 0 && steadiness.price == 0 &&
           2 * graph.batch.options <= 3 * graph.operation_count;
  }

  // The operation's job must be short enough, and a chain.
  FJSP_INLINE bool can_rebuild(int operation) const {
    if (!suits_rebuilding()) return false;
    const int job = job_of(operation), first = first_of(job), past = first_of(job + 1);
    bool can = past - first <= kMostLifted && period.frees(first);
    for (int i = first + 1; can && i < past; ++i) {
      can = period.frees(i) && graph.node[i].predecessor == i - 1 && !graph.node[i].joins;
    }
    return can;
  }

  // Rebuilds the operation's job, and perhaps others that are near it on its machine. Each comes
  // back from a random time near its old start, or two of them trade those times.
  FJSP_CALLED bool rebuild(int operation, Long allowance) {
    int jobs[kMostJobs], from[kMostJobs];
    const int count = draw_jobs(operation, jobs);
    for (int k = 0; k < count; ++k) {
      const int first = first_of(jobs[k]), past = first_of(jobs[k] + 1);
      from[k] = time_near(first, past - 1);
      for (int i = first; i < past; ++i) graph.lift(i);
    }
    const bool trades = count > 1 && dice.one_in(2);
    const Long sum = graph.totals.sum;
    for (int k = 0; k < count; ++k) {
      graph.retime(), slacks_.find();
      const Long budget = allowance + graph.as_pressure(sum - graph.totals.sum);
      if (!insert(jobs[k], from[trades && k < 2 ? 1 - k : k], budget)) return false;
    }
    return true;
  }

 private:
  static constexpr int kMostJobs = Network::kMostRetimings - 1;
  static constexpr int kGaps = 8;  // that a route tries on each machine
  static_assert(2 * kMostJobs * kMostLifted <= Network::kMostMoves, "each is lifted and put back");

  JobSlacks slacks_;
  Routes* routes_;  // [kMostLifted + 1], those that have placed so many operations
  int* delays_;     // [2, Routes::kRows, width], of each job by the routes of two stages

  FJSP_INLINE int job_of(int operation) const { return graph.tables.operations()[operation].job; }
  FJSP_INLINE int first_of(int job) const { return graph.batch.first_operation[job]; }

  FJSP_INLINE int* delays(int placed, int row) const {
    return delays_ + (placed % 2 * Routes::kRows + row) * slacks_.width;
  }

  // Lists the jobs, of which a random one comes first, and gives their number.
  FJSP_INLINE int draw_jobs(int operation, int* jobs) {
    int count = 0;
    for (int i = operation;;) {
      bool is_new = graph.is_operation(i) && can_rebuild(i);
      for (int k = 0; k < count && is_new; ++k) is_new = jobs[k] != job_of(i);
      if (is_new) jobs[count++] = job_of(i);
      if (count == kMostJobs || dice.one_in(2)) break;
      const bool goes_back = dice.one_in(2);
      do i = goes_back ? graph.node[i].prev : graph.node[i].next;
      while (dice.one_in(2));
    }
    const int leader = dice.below(count), job = jobs[leader];
    jobs[leader] = jobs[0], jobs[0] = job;
    return count;
  }

  // Puts a lifted job back, no earlier than `from`. It fails if every route costs over `budget`.
  FJSP_CALLED bool insert(int job, int from, Long budget) {
    const Batch& batch = graph.batch;
    const int first = first_of(job), count = first_of(job + 1) - first;
    routes_[0].clear(), routes_[0].add({}, 0);
    for (int k = 0; k < slacks_.width; ++k) delays(0, 0)[k] = 0;
    for (int placed = 0; placed < count; ++placed) {
      const int* options = batch.first_option + first + placed;
      routes_[placed + 1].clear();
      for (int option = options[0]; option < options[1]; ++option) {
        for (int k = 0; k < routes_[placed].count(); ++k) {
          extend(job, placed, k, option, from, budget);
        }
      }
      if (routes_[placed + 1].count() == 0) return false;
    }
    for (int placed = count, k = cheapest(count, first + count - 1); placed > 0; --placed) {
      const Route& route = routes_[placed][k];
      if (!move(first + placed - 1, route.option, route.before)) return false;
      k = route.parent;
    }
    return true;
  }

  // Extends a route by the job's next operation, in each of the first gaps on an option's machine.
  FJSP_INLINE void extend(int job, int placed, int parent, int option, int from, Long budget) {
    const Node* node = graph.node;
    const Route& route = routes_[placed][parent];
    Routes& longer = routes_[placed + 1];
    const int operation = first_of(job) + placed;
    const int arrives = placed > 0 ? route.end + node[operation - 1].lag : 0;
    const int ready = larger(node[operation].timing.job_ready, arrives);
    int before = last_by(option, larger(ready, from));
    for (int gaps = kGaps; gaps > 0; --gaps) {
      ++graph.work;
      Estimate estimate(graph);
      const int end = estimate.after(before).place(operation, option, ready).end();
      const Long affordable = budget - slacks_.cost_to(job, operation, end);
      const Long limit = smaller(affordable + 1, longer.least_harm_by(end));
      if (route.harm >= limit) return;
      const int after = node[before].next, row = longer.free_row();
      const Long harm = slacks_.add_delay(after, estimate.delay_to(after),
                                          delays(placed, route.row), delays(placed + 1, row));
      if (harm < limit) longer.add({harm, end, option, before, parent, row}, slacks_.pressure(job));
      if (harm == route.harm) return;  // it has found a free gap, and later ones only end later
      before = after;
    }
  }

  // The whole route that costs least, with what its end costs the job and any that wait for it.
  FJSP_INLINE int cheapest(int placed, int last) const {
    Long least = kMaxLong;
    int best = 0;
    for (int k = 0; k < routes_[placed].count(); ++k) {
      const Route& route = routes_[placed][k];
      const Long cost = slacks_.add_delay(last, route.end - graph.node[last].timing.end,
                                          delays(placed, route.row), delays(placed + 1, 0));
      if (cost < least) least = cost, best = k;
    }
    return best;
  }
};

}  // namespace fjsp::rules
