#include "values/code/library.h"

#include "values/code/compile.h"

namespace stratify::values {

Library::Library(const ir::SourceProgram& source, Origins& origins)
    : source_(source),
      origins_(origins),
      ranks_(source.variables.size()),
      members_(source.functions.size()),
      codes_(source.functions.size()),
      sizes_(source.objects.size()) {
  for (VarId id = 0; id < source.variables.size(); ++id) {
    if (source.variables[id].function == ir::none) continue;
    std::vector<VarId>& variables = members_[source.variables[id].function].variables;
    ranks_[id] = variables.size();
    variables.push_back(id);
  }
  for (ir::ObjectId id = 0; id < source.objects.size(); ++id) {
    const ir::Object& object = source.objects[id];
    if (object.storage == ir::Object::Storage::automatic && object.function != ir::none)
      members_[object.function].locals.push_back(id);
  }
  for (ir::LoopId id = 0; id < source.loops.size(); ++id)
    members_[source.loops[id].function].loops.push_back(id);
  for (const ir::Function& function : source.functions) {
    if (!function.body) continue;
    for (const auto& block : function.body->blocks) {
      for (const ir::Statement& statement : block.statements) {
        const auto* call = std::get_if<ir::Call>(&statement);
        has_threads_ = has_threads_ || (call != nullptr && call->is_asynchronous);
        if (const auto* made = std::get_if<ir::Allocate>(&statement)) {
          sizes_[made->object] =
              join(sizes_[made->object],
                   made->bytes.is_integer_constant() ? Ints::of(made->bytes.value()) : Ints::all());
        }
        has_resume_ = has_resume_ || std::holds_alternative<ir::Resume>(statement);
      }
    }
  }
}

const Code& Library::operator[](ir::FunctionId function) {
  if (!codes_[function]) codes_[function] = compile(source_, function, members_[function], *this, origins_);
  return *codes_[function];
}

}  // namespace stratify::values
