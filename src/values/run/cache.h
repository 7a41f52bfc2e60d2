#pragma once

#include <unordered_map>

#include "values/run/state.h"
#include "values/run/write_log.h"

namespace stratify::values {

/// Remembers calls by their arguments and the objects that they accessed, as Eva's MemExec does (Yakobowski).
class Cache {
 public:
  using Objects = std::vector<std::pair<ObjectId, Shared<Object>>>;

  struct Exit {
    std::vector<Value> slots;
    Objects changes;
    Fates fates;
    Facts facts;
  };
  struct Entry {
    std::vector<Value> arguments;
    Facts facts;
    Objects inputs;
    std::vector<WriteLog::Bytes> written;
    ThreadId thread = 0;
    ContextId context = 0;
    bool allocates = false;  ///< Its heap objects are named after that context.
    /// If it depends on facts of the whole run: their version.
    std::optional<std::uint64_t> version;
    std::vector<ir::CheckId> failures;
    std::vector<Exit> exits;
    bool is_general = false;
    bool is_final = true;  ///< It rests on no unfinished fixpoint, and names all that it depends on.
  };
  /// Stands for all calls of one shape.
  struct General {
    std::optional<Entry> entry;
    unsigned changes = 0;
  };

  explicit Cache(std::size_t functions) : functions_(functions) {}

  /// Whether calls of the function have so far cost enough, or been repeated enough, to be remembered.
  bool is_worthwhile(ir::FunctionId function) const;
  void note_cost(ir::FunctionId function, std::uint64_t steps) {
    functions_[function].last_cost = steps;
    ++functions_[function].runs;
  }
  const Entry* find(ir::FunctionId function, const std::vector<Value>& arguments, const Memory& memory,
                    const std::function<bool(const Entry&)>& suits, Machine& machine);
  void add(ir::FunctionId function, Entry entry);
  std::uint64_t last_cost(ir::FunctionId function) const { return functions_[function].last_cost; }
  /// The shape of a call is the objects that its arguments point to.
  General& general(ir::FunctionId function, const std::vector<Value>& arguments);

 private:
  struct Calls {
    std::unordered_map<std::size_t, std::vector<Entry>> by_arguments;
    std::map<std::vector<ObjectId>, General> by_shape;
    std::size_t entries = 0;
    std::uint64_t last_cost = UINT64_MAX;
    std::uint64_t hits = 0;
    std::uint64_t misses = 0;
    std::uint64_t runs = 0;
  };

  std::vector<Calls> functions_;
};

}  // namespace stratify::values
