// Runs one launch of a real CUDA entry point on the host.
//
//   emulator ENTRY       prints the size of each of its parameters
//   emulator ENTRY threads|fibers BLOCKS SHARED_BYTES HALT_AT HALT_AFTER
//
// Standard input has the number of allocations; the address, size and bytes of each; then the
// parameters' bytes. Standard output gets the allocations' bytes back. Each allocation, and each
// block's shared memory, is a heap block of its exact size, so AddressSanitizer sees any overrun.
#include <dlfcn.h>
#include <sys/time.h>

#include <csignal>
#include <cstring>
#include <string>
#include <tuple>

#include "intrinsics.hpp"
// The entry points come after the intrinsics that they use.
#include FJSP_MODULE

namespace emulator {

struct Allocation {
  std::uint64_t address;  // as the launcher knows it
  std::vector<char> bytes;
};

void read(void* to, size_t size) {
  if (size && std::fread(to, size, 1, stdin) != 1) fail("the input is too short");
}

std::uint64_t read_number() {
  std::uint64_t number;
  return read(&number, sizeof number), number;
}

std::vector<Allocation> read_allocations() {
  std::vector<Allocation> allocations(read_number());
  for (Allocation& allocation : allocations) {
    allocation.address = read_number();
    allocation.bytes.resize(read_number());
    read(allocation.bytes.data(), allocation.bytes.size());
  }
  return allocations;
}

// Any word that is the address of an allocation comes to point at our copy.
template <class Parameter>
Parameter read_parameter(std::vector<Allocation>& allocations) {
  std::uintptr_t words[(sizeof(Parameter) + 7) / 8] = {};
  read(words, sizeof(Parameter));
  for (std::uintptr_t& word : words) {
    for (Allocation& allocation : allocations) {
      if (word == allocation.address) word = std::uintptr_t(allocation.bytes.data());
    }
  }
  Parameter parameter;
  std::memcpy(&parameter, words, sizeof parameter);
  return parameter;
}

template <class... Parameters>
void print_sizes(void (*)(Parameters...)) {
  (std::printf("%zu\n", sizeof(Parameters)), ...);
}

// The clock is the process's own, so a busy machine cannot make the halt come early.
void halt_after(int milliseconds) {
  std::signal(SIGVTALRM, [](int) { *halt = 1; });
  const itimerval once{{}, {milliseconds / 1000, milliseconds % 1000 * 1000}};
  setitimer(ITIMER_VIRTUAL, &once, nullptr);
}

template <class... Parameters>
void launch(void (*entry)(Parameters...), size_t shared_bytes, int milliseconds) {
  std::vector<Allocation> allocations = read_allocations();
  const std::tuple<Parameters...> arguments{read_parameter<Parameters>(allocations)...};
  halt = const_cast<int*>(std::get<fjsp::Batch>(arguments).halt);
  std::vector<std::vector<char>> shared(blocks.size(), std::vector<char>(shared_bytes, 0x7b));
  for (size_t b = 0; b < blocks.size(); ++b) {
    blocks[b].shared = reinterpret_cast<int*>(shared[b].data());
  }
  if (milliseconds) halt_after(milliseconds);
  lanes->run(blocks.size() * kLanes, [&] {
    std::apply(entry, arguments);
    meet(kAllLanes, kExit);
  });
  for (Allocation& allocation : allocations) {
    std::fwrite(allocation.bytes.data(), 1, allocation.bytes.size(), stdout);
  }
}

}  // namespace emulator

int main(int count, char** words) {
  using namespace emulator;
#if defined(FJSP_IN_WALKS)  // test_compile.py checks both lists of parameters
  using Entry = void (*)(fjsp::Batch, fjsp::walks::State, fjsp::Long);
#else
  using Entry = void (*)(fjsp::Batch, int*, fjsp::Long, fjsp::Long);
#endif
  const auto entry = reinterpret_cast<Entry>(dlsym(RTLD_DEFAULT, words[1]));
  if (!entry) fail("there is no such entry point");
  if (count == 2) return print_sizes(entry), 0;
  Threads threads;
  Fibers fibers;
  lanes = words[2] == std::string("threads") ? static_cast<Lanes*>(&threads) : &fibers;
  blocks = std::vector<Block>(std::stoul(words[3]));
  halt_at = std::stoul(words[5]);
  launch(entry, std::stoul(words[4]), std::stoi(words[6]));
}
