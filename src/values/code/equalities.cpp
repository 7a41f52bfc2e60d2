#include "values/code/equalities.h"

#include "ir/edges.h"
#include "values/code/parts.h"

namespace stratify::values {
namespace {

using ir::Expr;
using ir::Op;
using Known = std::vector<std::shared_ptr<const SourceEquality>>;

/// An equality is an aid to the statements that soon follow it, so only the latest are kept.
constexpr std::size_t most_kept = 32;
constexpr std::size_t most_related = 6;
constexpr std::uint32_t largest_side = 24;

/// A pointer as a base and a constant number of bytes.
std::pair<Expr, Integer> split(Expr pointer) {
  Integer offset;
  while ((pointer.op() == Op::advance || pointer.op() == Op::element) && pointer[1].is_integer_constant()) {
    offset += pointer[1].value() * pointer.value();
    pointer = Expr(pointer[0]);
  }
  return {pointer, offset};
}

const Expr& root_of(const Expr& pointer) {
  return pointer.op() == Op::advance || pointer.op() == Op::element ? root_of(pointer[0]) : pointer;
}

bool is_stable(const Expr& expr) {
  // These depend on more than the values of their operands.
  const bool is_vague =
      expr.op() == Op::is_known || (expr.op() == Op::convert && expr[0].type().is_pointer());
  return expr.is_deterministic() && !is_vague && std::ranges::all_of(expr.operands(), is_stable);
}

class Finder {
 public:
  explicit Finder(const ir::SourceProgram& source) : source_(source) {}

  std::map<Site, StatementEqualities> run(const ir::Graph<ir::Statement>& graph) && {
    const ir::Edges predecessors = ir::predecessors(graph);
    const std::vector<ir::BlockId> order = ir::reverse_postorder(graph);
    std::vector<bool> is_reached(graph.blocks.size());
    for (const ir::BlockId block : order) is_reached[block] = true;
    // One sweep, which knows nothing at the head of a loop.
    std::vector<Known> at_end(graph.blocks.size());
    for (const ir::BlockId block : order) {
      bool is_first = true;
      known_.clear();
      for (const ir::BlockId predecessor : predecessors[block]) {
        if (!is_reached[predecessor]) continue;
        if (std::exchange(is_first, false)) known_ = at_end[predecessor];
        std::erase_if(known_,
                      [&](const auto& one) { return std::ranges::count(at_end[predecessor], one) == 0; });
      }
      const std::vector<ir::Statement>& statements = graph.blocks[block].statements;
      for (std::uint32_t index = 0; index < statements.size(); ++index)
        pass(statements[index], {block, index});
      at_end[block] = known_;
    }
    return std::move(found_);
  }

 private:
  Expr use(VarId variable) const { return Expr::variable(variable, source_.variables[variable].type); }

  /// Names each temporary that copies another value by that value, so that equal addresses look equal.
  Expr canonical(const Expr& expr) const {
    return ir::rewrite(expr, [&](const Expr& node) {
      if (node.op() != Op::variable || !source_.variables[node.id()].name.empty()) return node;
      const auto found = std::ranges::find(known_, node, &SourceEquality::left);
      return found == known_.end() || (*found)->right.op() != Op::variable ? node : (*found)->right;
    });
  }

  void add(const Expr& left, const Expr& right) {
    if (!is_stable(left) || !is_stable(right) || std::max(left.size(), right.size()) > largest_side) return;
    VarSet variables = ir::variables_of(right);
    if (variables.empty()) return;
    variables = set_union(variables, ir::variables_of(left.op() == Op::read ? left[0] : left));
    if (known_.size() == most_kept) known_.erase(known_.begin());
    known_.push_back(std::make_shared<SourceEquality>(left, right, std::move(variables)));
  }

  void relate(VarSet variables, const Site& site) {
    Known related;
    for (auto one = known_.rbegin(); one != known_.rend() && related.size() < most_related; ++one) {
      const SourceEquality& equality = **one;
      // A cell is not refined by what is learnt of its address.
      const VarSet values =
          equality.left.op() == Op::read ? ir::variables_of(equality.right) : equality.variables;
      if (!overlap(values, variables)) continue;
      related.push_back(*one);
      variables = set_union(variables, values);
    }
    if (!related.empty()) found_[site].related = std::move(related);
  }

  bool may_overlap(const Expr& cell, const Expr& pointer, std::optional<std::uint32_t> bytes) const {
    // Other contexts may have run between two settings of the mask.
    if (pointer == Expr::object_address(source_.interrupt_mask)) return true;
    const auto [own_base, own] = split(cell[0]);
    if (const auto [base, offset] = split(pointer); base == own_base)
      return offset < own + (cell.id() & ~volatile_cell) && (!bytes || own < offset + *bytes);
    const Expr& a = root_of(cell[0]);
    const Expr& b = root_of(pointer);
    return a.op() != Op::object_address || b.op() != Op::object_address || a.id() == b.id();
  }

  void forget_cells(const Expr& pointer, std::optional<std::uint32_t> bytes) {
    const Expr place = canonical(pointer);
    std::erase_if(known_, [&](const auto& one) {
      return one->left.op() == Op::read && may_overlap(one->left, place, bytes);
    });
  }

  void forget_variable(VarId variable) {
    std::erase_if(known_, [&](const auto& one) { return contains(one->variables, variable); });
  }

  void pass(const ir::Load& load, const Site& site) {
    const Expr target = use(load.target);
    const Expr cell = Expr::read(load.bytes | (load.is_volatile ? volatile_cell : 0), target.type(),
                                 canonical(load.pointer));
    const auto found = std::ranges::find_if(known_, [&](const auto& one) {
      return one->left.op() == Op::read && (one->left.id() & ~volatile_cell) == load.bytes &&
             one->left.type() == target.type() && split(one->left[0]) == split(cell[0]) &&
             !contains(one->variables, load.target);
    });
    const std::optional<Expr> known = found == known_.end() ? std::nullopt : std::optional((*found)->right);
    forget_variable(load.target);
    if (contains(ir::variables_of(cell[0]), load.target)) return;
    if (known) found_[site].known = known;
    add(cell, target);
  }

  void pass(const ir::Statement& statement, const Site& site) {
    if (!std::holds_alternative<ir::Store>(statement)) relate(reads_of(statement), site);
    std::visit(
        ir::Overloaded{
            [&](const ir::Load& load) { pass(load, site); },
            [&](const ir::Assign& assign) {
              forget_variable(assign.target);
              if (!contains(ir::variables_of(assign.value), assign.target))
                add(use(assign.target), assign.value);
            },
            [&](const ir::Store& store) {
              forget_cells(store.pointer, store.bytes);
              add(Expr::read(store.bytes, store.type, canonical(store.pointer)), store.value);
            },
            [&](const ir::Copy& copy) { forget_cells(copy.destination, std::nullopt); },
            [&](const ir::Fill& fill) { forget_cells(fill.destination, std::nullopt); },
            [&](const ir::MeasureString& measure) { forget_variable(measure.target); },
            [&](const ir::Declare& declare) { forget_variable(declare.variable); }, [](const ir::Assume&) {},
            [](const ir::Check&) {}, [](const ir::CheckAccess&) {}, [](const ir::CheckInitialized&) {},
            [](const ir::CheckRace&) {}, [&](const ir::Resume&) { known_.clear(); },
            [&](const auto&) {
              // Objects may come and go, and with them the meaning of pointers.
              std::erase_if(known_, [&](const auto& one) {
                return one->left.op() == Op::read || std::ranges::any_of(one->variables, [&](VarId id) {
                         return source_.variables[id].type.is_pointer();
                       });
              });
              forget_variable(target_of(statement));
            }},
        statement);
  }

  const ir::SourceProgram& source_;
  Known known_;
  std::map<Site, StatementEqualities> found_;
};

}  // namespace

std::map<Site, StatementEqualities> find_equalities(const ir::SourceProgram& source,
                                                    const ir::Graph<ir::Statement>& graph) {
  return Finder(source).run(graph);
}

}  // namespace stratify::values
