// Device memory: host pages, full of garbage, between two that cannot be touched.

#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <map>
#include <span>

#include "chance.h"

namespace emulator {

class Memory {
 public:
  // Returns 0 if the host has no room. The block ends as near the upper guard
  // page as a vector's alignment allows, so that a kernel's overrun crashes.
  uintptr_t allocate(size_t bytes) {
    size_t room = round_up(bytes, kPage);
    void* mapping = mmap(nullptr, room + 2 * kPage, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) return 0;
    char* pages = static_cast<char*>(mapping) + kPage;
    if (mprotect(pages, room, PROT_READ | PROT_WRITE) != 0) {
      munmap(mapping, room + 2 * kPage);
      return 0;
    }
    fill_with_garbage(pages, room);
    auto address = reinterpret_cast<uintptr_t>(pages + room - round_up(bytes, 16));
    sizes_[address] = bytes;
    used_ += bytes;
    return address;
  }

  bool free(uintptr_t address) {
    auto block = sizes_.find(address);
    if (block == sizes_.end()) return false;
    munmap(reinterpret_cast<void*>(address / kPage * kPage - kPage), round_up(block->second, kPage) + 2 * kPage);
    used_ -= block->second;
    sizes_.erase(block);
    return true;
  }

  void free_all() {
    while (!sizes_.empty()) free(sizes_.begin()->first);
  }

  // Returns the allocation in which an address lies, or no bytes.
  std::span<char> around(uintptr_t address) const {
    auto after = sizes_.upper_bound(address);
    if (after == sizes_.begin()) return {};
    auto [start, size] = *--after;
    return {reinterpret_cast<char*>(start), address - start < size ? size : 0};
  }

  // Reports whether these bytes all lie in one allocation.
  bool holds(uintptr_t address, size_t bytes) const {
    std::span<char> block = around(address);
    return !block.empty() && bytes <= block.size() - (address - uintptr_t(block.data()));
  }

  size_t used() const { return used_; }
  size_t allocations() const { return sizes_.size(); }

 private:
  static constexpr size_t kPage = 4096;
  static size_t round_up(size_t x, size_t unit) { return (x + unit - 1) / unit * unit; }

  std::map<uintptr_t, size_t> sizes_;
  size_t used_ = 0;
};

}  // namespace emulator
