// Scores any reordering of a critical block in constant time.
#pragma once

#include "team.hpp"

namespace fjsp {

// Operations in a row on one machine, summed up by their four longest paths: a path enters by the
// machine or by a job, and leaves by the machine or by a job. Joining summaries gives the estimate
// of Balas and Vazacopoulos (1998) without walking along the operations that a move passes.
struct Segment {
  Long work;    // machine to machine
  Long end;     // job to machine
  Long remain;  // machine to job
  Long inside;  // job to job

  template <class Graph>
  static FJSP_INLINE Segment of(const Graph& graph, int operation) {
    const Long duration = graph.duration[operation];
    const Long head = graph.job_head(operation), tail = graph.job_tail(operation);
    return {duration, head + duration, duration + tail, head + duration + tail};
  }

  FJSP_INLINE Segment then(const Segment& next) const {
    return {work + next.work, larger(end + next.work, next.end), larger(remain, work + next.remain),
            larger(larger(inside, next.inside), end + next.remain)};
  }

  // The longest path through the segment, given its machine's head before it and tail after it.
  FJSP_INLINE Long between(Long head, Long tail) const {
    return larger(larger(head + work, end) + tail, larger(head + remain, inside));
  }
};

}  // namespace fjsp
