// replay LIBRARY ENTRY POINTERS: one call of a kernel, for a system that has no Python here.
// It reads a Batch followed by its arrays, and writes them back. The Batch begins with POINTERS
// pointers, given as offsets from its start.
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { kThreads = 2, kMostBytes = 1 << 26 };

static void* function(void* library, const char* entry, const char* suffix) {
  char name[100];
  snprintf(name, sizeof name, "fjsp_%s%s", entry, suffix);
  return dlsym(library, name);
}

int main(int count, char** words) {
  void* library = count == 4 ? dlopen(words[1], RTLD_NOW) : NULL;
  if (!library) return fprintf(stderr, "replay: no library to load\n"), 1;
  void (*measure)(void*, long long*, long long*) = function(library, words[2], "_scratch");
  void (*run)(void*, int, int*, long long) = function(library, words[2], "");

  uintptr_t* batch = malloc(kMostBytes);
  const size_t bytes = fread(batch, 1, kMostBytes, stdin);
  for (int i = 0; i < atoi(words[3]); ++i) batch[i] += batch[i] ? (uintptr_t)batch : 0;

  long long hot, cold;
  measure(batch, &hot, &cold);
  const long long stride = hot + hot % 2 + cold + cold % 2;
  run(batch, kThreads, malloc(kThreads * stride * sizeof(int)), stride);
  return fwrite(batch, 1, bytes, stdout) != bytes;
}
