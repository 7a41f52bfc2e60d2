#include "values/run/cache.h"

#include <boost/container_hash/hash.hpp>

namespace stratify::values {
namespace {

// These change how long a run takes, and not what it can prove with enough time.
constexpr std::uint64_t least_cost = 60;
constexpr std::uint64_t least_cost_without_hits = 3000;
constexpr std::size_t most_with_same_arguments = 12;
constexpr std::size_t most_entries = 1024;

std::size_t hash_of(const std::vector<Value>& arguments) {
  std::size_t hash = 0;
  for (const Value& argument : arguments) {
    boost::hash_combine(hash, argument.object());
    boost::hash_combine(hash, static_cast<std::uint64_t>(argument.ints().low()));
    boost::hash_combine(hash, static_cast<std::uint64_t>(argument.ints().high()));
  }
  return hash;
}

}  // namespace

bool Cache::is_worthwhile(ir::FunctionId function) const {
  const Calls& calls = functions_[function];
  // Calls that were all different may begin to repeat, so they are tried again now and then.
  const bool pays = calls.misses < 64 + 32 * calls.hits || calls.runs % 1024 < 32;
  return calls.last_cost >= (pays ? least_cost : least_cost_without_hits);
}

const Cache::Entry* Cache::find(ir::FunctionId function, const std::vector<Value>& arguments,
                                const Memory& memory, const std::function<bool(const Entry&)>& suits,
                                Machine& machine) {
  Calls& calls = functions_[function];
  const auto is_same = [&](const auto& input) {
    const Shared<Object>& now = memory[input.first];
    machine.steps += now == input.second ? 0 : 1;
    return now == input.second || (now && input.second && now->resembles(*input.second));
  };
  if (const auto found = calls.by_arguments.find(hash_of(arguments)); found != calls.by_arguments.end()) {
    for (auto entry = found->second.rbegin(); entry != found->second.rend(); ++entry) {
      if (entry->arguments != arguments || !suits(*entry) || !std::ranges::all_of(entry->inputs, is_same))
        continue;
      ++calls.hits;
      machine.steps += entry->inputs.size() / 2;
      return &*entry;
    }
  }
  ++calls.misses;
  return nullptr;
}

Cache::General& Cache::general(ir::FunctionId function, const std::vector<Value>& arguments) {
  std::vector<ObjectId> shape;
  for (const Value& argument : arguments) {
    argument.for_each_target([&](ObjectId id, const Ints&) { shape.push_back(id); });
    shape.push_back(ir::none);
  }
  return functions_[function].by_shape[shape];
}

void Cache::add(ir::FunctionId function, Entry entry) {
  Calls& calls = functions_[function];
  if (calls.entries == most_entries) {
    calls.by_arguments.clear();
    calls.entries = 0;
  }
  std::vector<Entry>& alike = calls.by_arguments[hash_of(entry.arguments)];
  if (alike.size() == most_with_same_arguments) {
    alike.erase(alike.begin());
    --calls.entries;
  }
  alike.push_back(std::move(entry));
  ++calls.entries;
}

}  // namespace stratify::values
