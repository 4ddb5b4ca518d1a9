// Reads the shop's arrays, which come from the caller and are trusted only once checked.
#pragma once

#include "team.hpp"

namespace fjsp {

// Whether `first` cuts [0, total) into `parts` ranges, none of them empty.
template <class Team>
FJSP_INLINE bool is_partition(const Team& team, const int* first, int parts, int total) {
  return first[0] == 0 && first[parts] == total &&
         all_of(team, parts, [=](int i) { return first[i] < first[i + 1]; });
}

template <class Team>
FJSP_INLINE bool is_valid_shop(const Team& team, const Batch& shop) {
  if (!is_partition(team, shop.first_operation, shop.jobs, shop.operations) ||
      !is_partition(team, shop.first_option, shop.operations, shop.options)) {
    return false;
  }
  Long work = 0;
  const bool valid = all_of(team, shop.operations, [&](int operation) {
    int longest = 0, previous = -1;
    for (int i = shop.first_option[operation]; i < shop.first_option[operation + 1]; ++i) {
      if (shop.option_machine[i] <= previous || shop.option_ticks[i] < 0) return false;
      previous = shop.option_machine[i];
      longest = larger(longest, shop.option_ticks[i]);
    }
    work += longest;
    return previous < shop.machines;
  });
  return valid && team.sum(work) <= kMaxTicks;
}

// Of one operation's options, from first[0] up to first[1], the one on the machine; or -1.
template <class Shop>
FJSP_INLINE int find_option(const Shop& shop, const int* first, int machine) {
  int found = -1;
  for (int i = first[0]; i < first[1]; ++i) found = shop.option_machine[i] == machine ? i : found;
  return found;
}

FJSP_INLINE int find_option(const Batch& shop, int operation, int machine) {
  return find_option(shop, shop.first_option + operation, machine);
}

}  // namespace fjsp
