#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// The way into a function and out of it: its parameters and its result.
class Activation : Part {
 public:
  using Part::Part;

  /// Gives the function its parameters in the IR, and returns their values.
  std::vector<Value> receive_parameters();
  void bind_parameters(const std::vector<Value>& arguments);
  /// Gives the returned value.
  Value run_body();
  void return_from(const clang::ReturnStmt* statement);
  /// Ends the function's graph.
  void finish(const Value& result);

  /// Of a struct that is returned.
  const ir::Expr& result_address() const { return result_address_; }
  void return_into(const ir::Expr& address) { result_address_ = address; }
  /// Their address, in a variadic function.
  const ir::Expr& further_arguments() const { return further_arguments_; }
  /// The `argc` that `main` was called with.
  const ir::Expr& argument_count() const { return argument_count_; }

 private:
  Arms returns_;
  ir::Expr result_address_;
  ir::Expr further_arguments_;
  ir::Expr argument_count_;
};

}  // namespace stratify::frontend
