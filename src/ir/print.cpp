#include "ir/print.h"

#include <fmt/format.h>

#include <array>

#include "ir/flow.h"

namespace stratify::ir {
namespace {

constexpr std::array spellings{
    "",        "",        "",         "between",     "-",          "+",        "-", "*",  "/",
    "%",       "<<",      ">>",       "&",           "|",          "^",        "<", "<=", "==",
    "!=",      "!",       "&&",       "||",          "select",     "",         "",  "",   "",
    "advance", "element", "distance", "same_object", "is_aligned", "is_known", ""};
static_assert(spellings.size() == static_cast<std::size_t>(Op::read) + 1);

template <typename Range, typename Show>
std::string joined(const Range& range, const char* separator, const Show& show) {
  std::string text;
  for (const auto& item : range) text += (text.empty() ? "" : separator) + show(item);
  return text;
}

std::string tag(const char* kind, CheckId id) { return id == none ? "" : fmt::format(" {}#{}", kind, id); }

/// Shows each statement of either IR.
struct Printer {
  const Namer& name;

  std::string show(const Expr& expr) const { return to_string(expr, name); }
  std::string show(const std::optional<Expr>& expr) const { return expr ? show(*expr) : "nothing"; }
  std::string show(const std::vector<Expr>& list) const {
    return joined(list, ", ", [&](const Expr& expr) { return show(expr); });
  }
  std::string assigned(VarId target) const { return target == none ? "" : name(target) + " = "; }

  std::string operator()(const Lock& s) const { return (s.is_taken ? "lock " : "unlock ") + show(s.pointer); }
  std::string operator()(const CheckRace& s) const {
    return fmt::format("race#{} {}{} {}", s.id, s.is_atomic ? "atomic " : "", s.is_write ? "write" : "read",
                       show({s.pointer, s.bytes}));
  }
  std::string operator()(const Assign& s) const { return assigned(s.target) + show(s.value); }
  std::string operator()(const Assume& s) const { return "assume " + show(s.condition); }
  std::string operator()(const Check& s) const {
    return fmt::format("{}#{} {}", s.stops ? "check" : "test", s.id, show(s.condition));
  }
  std::string operator()(const Write& s) const {
    return fmt::format("{}[{}] = {}", name(s.table), show(s.index), show(s.value));
  }
  std::string operator()(const Reset& s) const {
    return fmt::format("{}[*] {} {}{}", name(s.table), s.is_weak ? "|=" : "=",
                       s.leading.empty() ? "" : "{" + show(s.leading) + "} ", show(s.value));
  }
  std::string operator()(const Invoke& s) const {
    return fmt::format("({}) = invoke p{}({})", joined(s.targets, ", ", name), s.callee, show(s.arguments));
  }
  std::string operator()(const Declare& s) const { return "declare " + name(s.variable); }
  std::string operator()(const CheckInitialized& s) const {
    return fmt::format("initialized#{} {}", s.id, name(s.variable));
  }
  std::string operator()(const CheckAccess& s) const {
    return fmt::format("{} {}, {} bytes{}{}{}", s.is_write ? "writable" : "readable", show(s.pointer),
                       show(s.bytes), tag("null", s.null), tag("lifetime", s.lifetime),
                       tag("bounds", s.bounds));
  }
  std::string operator()(const Load& s) const {
    return fmt::format("{}load{} {}{}", assigned(s.target), s.bytes, show(s.pointer),
                       tag("initialized", s.initialized));
  }
  std::string operator()(const Store& s) const {
    return fmt::format("store{} {}, {} {}", s.bytes, show(s.pointer), to_string(s.type), show(s.value));
  }
  std::string operator()(const Copy& s) const { return "copy " + show({s.destination, s.source, s.bytes}); }
  std::string operator()(const Fill& s) const {
    return fmt::format("fill {}, {}, {}", show(s.destination), show(s.value), show(s.bytes));
  }
  std::string operator()(const MeasureString& s) const {
    return fmt::format("{}measure {}, {}{}", assigned(s.target), show(s.pointer), show(s.limit),
                       tag("bounds", s.bounds));
  }
  std::string operator()(const Allocate& s) const {
    return fmt::format("{}allocate o{}, {}", assigned(s.target), s.object, show(s.bytes));
  }
  std::string operator()(const EndScope& s) const { return fmt::format("end o{}", s.object); }
  std::string operator()(const Free& s) const {
    return "free " + show(s.pointer) + tag("lifetime", s.lifetime);
  }
  std::string operator()(const Call& s) const {
    return fmt::format(
        "{}{} {}({})", assigned(s.result), s.is_asynchronous ? "spawn" : "call", show(s.callee),
        joined(s.arguments, ", ", [&](const Argument& argument) { return show(argument.value); }));
  }
  std::string operator()(const Clobber& s) const {
    return "clobber " + show(s.pointers) + (s.all_memory ? " all" : "");
  }
  std::string operator()(const Resume& /*unused*/) const { return "resume"; }
};

std::string show(const Invariant& invariant, const Namer& name) {
  const auto fact_text = [&](const Fact& fact) {
    const std::string index = fact.index ? fact.index->to_string() : "*";
    return (fact.table == none ? "" : "[" + index + "]: ") + to_string(fact.condition, name);
  };
  std::string text;
  for (const Clause& clause : invariant) {
    const auto case_text = [&](const Case& facts) { return "{" + joined(facts, ", ", fact_text) + "}"; };
    text += "    holds " + (clause.empty() ? "false" : joined(clause, "\n       or ", case_text)) + "\n";
  }
  return text;
}

template <typename Statement>
std::string show(const Graph<Statement>& graph, const Namer& name, const ProcedureProof* proof) {
  std::string text;
  for (const BlockId id : reverse_postorder(graph)) {
    text += fmt::format("  b{}:\n", id);
    if (proof != nullptr && proof->invariants.contains(id)) text += show(proof->invariants.at(id), name);
    for (const Statement& statement : graph.blocks[id].statements)
      text += "    " + std::visit(Printer{name}, statement) + "\n";
    for (const BlockId next : graph.blocks[id].successors) text += fmt::format("    goto b{}\n", next);
  }
  return text;
}

template <typename Variable>
Namer namer(const std::vector<Variable>& variables) {
  return [&variables](VarId id) { return fmt::format("{}%{}", variables[id].name, id); };
}

}  // namespace

std::string to_string(Type type) {
  if (type.is_pointer()) return "ptr";
  if (type.is_floating()) return fmt::format("f{}", type.bits);
  return type.bits == 0 ? "int" : fmt::format("{}{}", type.is_signed ? "i" : "u", type.bits);
}

std::string to_string(const Expr& expr, const Namer& name) {
  const auto operand = [&](const Expr& inner) {
    const bool is_infix =
        inner.operands().size() == 2 && inner.op() >= Op::add && inner.op() <= Op::logical_or;
    return is_infix ? "(" + to_string(inner, name) + ")" : to_string(inner, name);
  };
  const std::string spelling = spellings[static_cast<std::size_t>(expr.op())];
  switch (expr.op()) {
    case Op::constant:
      return expr.type().is_integer() ? expr.value().to_string() : fmt::format("{:#}", expr.real());
    case Op::variable:
      return name(expr.id());
    case Op::any:
      return "any " + to_string(expr.type());
    case Op::null:
      return "null";
    case Op::object_address:
      return fmt::format("&o{}", expr.id());
    case Op::function_address:
      return fmt::format("&f{}", expr.id());
    case Op::read:
      return name(expr.id()) + "[" + to_string(expr[0], name) + "]";
    case Op::convert:
      return to_string(expr.type()) + "(" + to_string(expr[0], name) + ")";
    case Op::negate:
    case Op::logical_not:
      return spelling + operand(expr[0]);
    case Op::between:
    case Op::select:
    case Op::same_object:
    case Op::is_known:
      return spelling + "(" + joined(expr.operands(), ", ", operand) + ")";
    case Op::advance:
    case Op::element:
    case Op::distance:
    case Op::is_aligned:
      return spelling + expr.value().to_string() + "(" + joined(expr.operands(), ", ", operand) + ")";
    default:
      return operand(expr[0]) + " " + spelling + " " + operand(expr[1]);
  }
}

std::string to_string(const Instruction& instruction, const Namer& name) {
  return std::visit(Printer{name}, instruction);
}

std::string to_string(const SourceProgram& program) {
  const Namer name = namer(program.variables);
  std::string text;
  for (ObjectId id = 0; id < program.objects.size(); ++id) {
    const Object& object = program.objects[id];
    text += fmt::format("o{} {}{}\n", id, object.name,
                        object.size ? fmt::format(", {} bytes", *object.size) : "");
  }
  for (FunctionId id = 0; id < program.functions.size(); ++id) {
    const Function& function = program.functions[id];
    text += fmt::format("f{} {}({}){}\n", id, function.name, joined(function.parameters, ", ", name),
                        function.result == none ? "" : " -> " + name(function.result));
    if (function.body) text += show(*function.body, name, nullptr);
  }
  return text;
}

std::string to_string(const NumericProgram& program, const Proof* proof) {
  const Namer name = namer(program.variables);
  std::string text;
  for (ProcedureId id = 0; id < program.procedures.size(); ++id) {
    const Procedure& procedure = program.procedures[id];
    const ProcedureProof* claims = proof == nullptr ? nullptr : &proof->procedures[id];
    text += fmt::format("p{}({}) -> ({})\n", id, joined(procedure.parameters, ", ", name),
                        joined(procedure.results, ", ", name));
    if (claims != nullptr)
      text +=
          "  before:\n" + show(claims->precondition, name) + "  after:\n" + show(claims->postcondition, name);
    text += show(procedure.graph, name, claims);
  }
  return text;
}

}  // namespace stratify::ir
