// A large shop cut into windows of time, each a small shop of `batch.operations` operations.
//
// The windows' operations stand one after another in `first_option`. It all comes from our own
// Python alone, so it is taken on trust.
#pragma once

#include "batch.hpp"

namespace fjsp {

struct Window {
  const int* first_option;  // [operations + 1]
  // [operations]: the head and the tail that the job has outside; -1 where it goes on inside.
  const int *job_head, *job_tail;
  const int *machine_head, *machine_tail;  // [machines], the same for each machine

  Window() = default;

  template <class Shop>
  FJSP_INLINE Window(const Shop& batch, Long number)
      : first_option(batch.first_option + number * batch.operations),
        job_head(batch.boundaries + 2 * number * (batch.operations + batch.machines)),
        job_tail(job_head + batch.operations),
        machine_head(job_tail + batch.operations),
        machine_tail(machine_head + batch.machines) {}
};

}  // namespace fjsp
