#include "values/code/compile.h"

#include <set>

#include "fixpoint/order.h"
#include "values/code/frames.h"
#include "values/code/nodes.h"
#include "values/code/parts.h"

namespace stratify::values {
namespace {

using ir::BlockId;
using ir::Expr;
using ir::Op;

class Compiler {
 public:
  Compiler(const ir::SourceProgram& source, const Members& members, const Library& library, Origins& origins,
           Code& code)
      : source_(source),
        function_(source.functions[code.function]),
        graph_(*function_.body),
        members_(members),
        library_(library),
        origins_(origins),
        code_(code),
        equalities_(find_equalities(source, graph_)),
        node_(code.nodes, source.pointer_bytes,
              [this](VarId id) -> const Node& { return code_.variables[library_.rank(id)]; }) {}

  void run() {
    code_.locals = members_.locals;
    lay_out_frame();
    find_results();
    find_callees();
    find_choices();
    fold_blocks();
  }

 private:
  /// An edge of the source graph, with the empty blocks and the guard behind it.
  struct Route {
    BlockId target;
    BlockId guard = ir::none;
  };

  void lay_out_frame() {
    VarSet assigned;
    for (const auto& block : graph_.blocks)
      std::ranges::transform(block.statements, std::back_inserter(assigned), target_of);
    normalize(assigned);
    VarSet kept;
    for (const VarId parameter : function_.parameters) {
      code_.parameters.push_back(library_.rank(parameter));
      code_.is_constant.push_back(!contains(assigned, parameter));
      if (code_.is_constant.back()) insert(kept, library_.rank(parameter));
    }
    if (function_.result != ir::none) insert(kept, code_.result = library_.rank(function_.result));
    const fixpoint::Order order(ir::successors(graph_));
    layout_.emplace(graph_, order.nodes(), equalities_, code_.parameters, kept, members_.variables.size(),
                    [&](VarId id) { return library_.rank(id); });
    code_.slots = layout_->slots();
    for (const VarId id : members_.variables) {
      const ir::Type type = source_.variables[id].type;
      code_.variables.push_back(
          {.op = Op::variable,
           .type = type,
           .may_be_address = type.is_integer() && type.bits == 8 * source_.pointer_bytes,
           .id = layout_->slot_of(library_.rank(id)),
           .range = Ints::of(type)});
    }
  }

  /// The variables that hold a callee's result or this function's, through any copies.
  void find_results() {
    is_result_.resize(members_.variables.size());
    std::vector<bool> is_returned(members_.variables.size());
    if (code_.result != ir::none) is_returned[code_.result] = true;
    std::vector<std::pair<VarId, VarId>> copies;
    for (const BlockId block : ir::reverse_postorder(graph_)) {
      for (const ir::Statement& statement : graph_.blocks[block].statements) {
        if (const auto* call = std::get_if<ir::Call>(&statement); call != nullptr && call->result != ir::none)
          is_result_[library_.rank(call->result)] = true;
        const auto* assign = std::get_if<ir::Assign>(&statement);
        if (assign == nullptr || assign->value.op() != Op::variable) continue;
        const auto& [to, from] =
            copies.emplace_back(library_.rank(assign->target), library_.rank(assign->value.id()));
        is_result_[to] = is_result_[to] || is_result_[from];
      }
    }
    for (auto copy = copies.rbegin(); copy != copies.rend(); ++copy) {
      if (is_returned[copy->first] && source_.variables[members_.variables[copy->second]].name.empty())
        is_returned[copy->second] = true;
    }
    for (VarId rank = 0; rank < is_result_.size(); ++rank)
      is_result_[rank] = is_result_[rank] || is_returned[rank];
  }

  void find_callees() {
    is_callee_.resize(members_.variables.size());
    for (const auto& block : graph_.blocks) {
      for (const ir::Statement& statement : block.statements) {
        const auto* call = std::get_if<ir::Call>(&statement);
        if (call != nullptr && call->callee.op() == Op::variable &&
            !source_.variables[call->callee.id()].name.empty())
          is_callee_[library_.rank(call->callee.id())] = true;
      }
    }
  }

  /// Gives the statements of each library call and volatile read their origin.
  void find_choices() {
    for (const ir::Inlined& part : function_.inlined) {
      const CauseKind kind = part.kind == ir::Inlined::Kind::library_call  ? CauseKind::library_result
                             : part.kind == ir::Inlined::Kind::nondet_call ? CauseKind::unknown_result
                                                                           : CauseKind::volatile_read;
      std::set<BlockId> seen;
      for (std::vector<Site> pending{{part.begin.block, part.begin.index}}; !pending.empty();) {
        const auto [block, first] = pending.back();
        pending.pop_back();
        const bool is_last = block == part.end.block;
        const std::size_t end = is_last ? part.end.index : graph_.blocks[block].statements.size();
        for (auto index = first; index < end; ++index) {
          if (makes_choice(graph_.blocks[block].statements[index]))
            choices_[{block, index}] = origins_.of({kind, part.position, part.name});
        }
        for (const BlockId next : is_last ? std::vector<BlockId>() : graph_.blocks[block].successors) {
          if (seen.insert(next).second) pending.emplace_back(next, 0);
        }
      }
    }
  }

  static bool makes_choice(const ir::Statement& statement) {
    if (const auto* load = std::get_if<ir::Load>(&statement)) return load->is_volatile;
    return std::holds_alternative<ir::Clobber>(statement) ||
           std::ranges::any_of(expressions_of(statement), [](const Expr* expr) {
             return expr == nullptr || !expr->is_deterministic() || expr->op() == Op::null;
           });
  }

  void fold_blocks() {
    std::map<BlockId, ir::LoopId> heads;
    for (const ir::LoopId loop : members_.loops) heads[source_.loops[loop].head] = loop;
    const fixpoint::Order whole(ir::successors(graph_));
    code_.is_folded.resize(graph_.blocks.size());
    const auto passes_on = [&](BlockId id, bool takes_guard) {
      const auto& block = graph_.blocks[id];
      const bool is_guard =
          block.statements.size() == 1 && std::holds_alternative<ir::Assume>(block.statements[0]);
      return block.successors.size() == 1 && !heads.contains(id) && !whole.is_head(id) &&
             (block.statements.empty() || (is_guard && takes_guard && whole.predecessors()[id].size() == 1));
    };
    std::vector<std::vector<Route>> routes(graph_.blocks.size());
    ir::Edges edges(graph_.blocks.size());
    for (const BlockId block : whole.nodes()) {
      if (code_.is_folded[block]) continue;
      for (const BlockId first : graph_.blocks[block].successors) {
        Route route{first};
        while (passes_on(route.target, route.target == first)) {
          if (!graph_.blocks[route.target].statements.empty()) route.guard = route.target;
          code_.is_folded[route.target] = true;
          route.target = graph_.blocks[route.target].successors[0];
        }
        routes[block].push_back(route);
        edges[block].push_back(route.target);
      }
    }

    const fixpoint::Order order(edges);
    const auto position = [&](BlockId block) {
      return block == order.none ? ir::none : order.position(block);
    };
    std::vector<unsigned> arrivals(graph_.blocks.size());
    for (const BlockId block : order.nodes()) {
      for (const BlockId target : edges[block]) ++arrivals[target];
    }
    code_.exit = position(graph_.exit);
    for (const BlockId id : order.nodes()) {
      Block block{.source = id, .uses = uses_of(layout_->live_in(id)), .is_join = arrivals[id] > 1};
      block.loop = position(order.innermost_loop(id));
      block.parent = position(order.parent(id));
      if (order.is_head(id)) describe_loop(order, edges, heads, block);
      for (std::uint32_t index = 0; index < graph_.blocks[id].statements.size(); ++index)
        block.instructions.push_back(instruction({id, index}));
      for (const Route& route : routes[id]) {
        Edge edge{order.position(route.target)};
        if (route.guard != ir::none) edge.guard = &code_.guards.emplace_back(instruction({route.guard, 0}));
        edge.is_else = !block.edges.empty() && are_opposite(block.edges.back().guard, edge.guard);
        block.edges.push_back(edge);
      }
      code_.blocks.push_back(std::move(block));
    }
  }

  void describe_loop(const fixpoint::Order& order, const ir::Edges& edges,
                     const std::map<BlockId, ir::LoopId>& heads, Block& block) {
    block.end = order.end(block.source);
    block.height = order.height(block.source);
    block.live = layout_->live_in(block.source);
    for (const BlockId member : order.loop(block.source))
      block.has_exit |=
          std::ranges::any_of(edges[member], [&](BlockId to) { return !order.contains(block.source, to); });
    Position position = function_.position;
    if (const auto found = heads.find(block.source); found != heads.end()) {
      block.source_loop = found->second;
      position = source_.loops[found->second].position;
    }
    block.origin = origins_.of({CauseKind::widening, position, function_.name});
  }

  static bool are_opposite(const Instruction* a, const Instruction* b) {
    if (a == nullptr || b == nullptr) return false;
    const Expr& first = std::get<ir::Assume>(*a->statement).condition;
    return first.is_deterministic() && logical_not(first) == std::get<ir::Assume>(*b->statement).condition;
  }

  Uses uses_of(const VarSet& live) const {
    Uses uses(code_.slots);
    for (const VarId rank : live) {
      const Node& variable = code_.variables[rank];
      uses[variable.id] = {bytes_of(variable.type), is_result_[rank], is_callee_[rank]};
    }
    return uses;
  }

  static void add_decisive(const Node& node, bool is_decisive, std::vector<const Node*>& found) {
    if (node.op == Op::variable && is_decisive && !node.type.is_floating() &&
        std::ranges::count(found, &node) == 0)
      found.push_back(&node);
    for (std::size_t index = 0; index < node.operands.size() && node.operands[index] != nullptr; ++index) {
      const bool is_count = index == 1 && (node.op == Op::shift_left || node.op == Op::shift_right);
      if (node.op == Op::select && index == 0 && node[0].op != Op::variable) found.push_back(&node[0]);
      add_decisive(node[index], is_decisive || is_count || node.op == Op::is_known, found);
    }
  }

  VarSet assigned_after(BlockId start) const {
    VarSet assigned;
    for (const BlockId block : ir::reverse_postorder(ir::successors(graph_), start)) {
      for (const ir::Statement& statement : graph_.blocks[block].statements) {
        if (const VarId target = target_of(statement); target != ir::none)
          insert(assigned, library_.rank(target));
      }
    }
    return assigned;
  }

  Instruction instruction(const Site& site) {
    const ir::Statement& statement = graph_.blocks[site.first].statements[site.second];
    Instruction result{.statement = &statement, .site = site};
    const bool is_arithmetic = std::holds_alternative<ir::Assign>(statement) ||
                               std::holds_alternative<ir::Assume>(statement) ||
                               std::holds_alternative<ir::Check>(statement);
    for (const Expr* expr : expressions_of(statement)) {
      const bool is_stored = std::holds_alternative<ir::Store>(statement) && !result.operands.empty();
      result.operands.push_back(expr == nullptr ? nullptr : node_(*expr));
      if (expr != nullptr)
        add_decisive(*result.operands.back(), !is_arithmetic && !is_stored, result.decisive);
    }
    // A comparison of two unknowns only bounds one well if the other is exact.
    if (const Node* guard = std::holds_alternative<ir::Assume>(statement) ? result.operands[0] : nullptr;
        guard != nullptr && (guard->op == Op::less || guard->op == Op::less_equal) &&
        (*guard)[0].op != Op::constant && (*guard)[1].op != Op::constant)
      add_decisive(*guard, true, result.decisive);
    const auto* check = std::get_if<ir::CheckInitialized>(&statement);
    if (const VarId target = check != nullptr ? check->variable : target_of(statement); target != ir::none) {
      result.variable = library_.rank(target);
      result.target = code_.variables[result.variable];
    }
    if (const auto* assign = std::get_if<ir::Assign>(&statement)) {
      const Expr& value = assign->value;
      const bool chooses_constant =
          value.op() == Op::select && value[1].op() == Op::constant && value[2].op() == Op::constant;
      result.sets_flag = (value.is_condition() || chooses_constant) &&
                         (is_result_[result.variable] || !source_.variables[assign->target].name.empty());
      if (result.sets_flag && value.is_condition())
        result.decisive.insert(result.decisive.begin(), result.operands[0]);
    }
    for (const VarId variable : reads_of(statement))
      result.reads.push_back(layout_->slot_of(library_.rank(variable)));
    if (const auto found = equalities_.find(site); found != equalities_.end()) {
      for (const auto& equality : found->second.related)
        result.equalities.push_back({node_(equality->left), node_(equality->right)});
      if (found->second.known) result.known = node_(*found->second.known);
    }
    if (std::holds_alternative<ir::Call>(statement))
      result.uses_after = uses_of(layout_->live_after_call(site));
    if (std::holds_alternative<ir::Resume>(statement))
      result.rewound = set_intersection(layout_->live_after_call(site), assigned_after(site.first));
    if (const auto found = choices_.find(site); found != choices_.end()) result.origin = found->second;
    return result;
  }

  const ir::SourceProgram& source_;
  const ir::Function& function_;
  const ir::Graph<ir::Statement>& graph_;
  const Members& members_;
  const Library& library_;
  Origins& origins_;
  Code& code_;
  const std::map<Site, StatementEqualities> equalities_;
  NodeBuilder node_;
  std::optional<FrameLayout> layout_;
  std::vector<bool> is_result_;
  std::vector<bool> is_callee_;
  std::map<Site, OriginId> choices_;
};

}  // namespace

std::unique_ptr<Code> compile(const ir::SourceProgram& source, ir::FunctionId function,
                              const Members& members, const Library& library, Origins& origins) {
  auto code = std::make_unique<Code>();
  code->function = function;
  Compiler(source, members, library, origins, *code).run();
  return code;
}

}  // namespace stratify::values
