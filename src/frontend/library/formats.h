#pragma once

#include "frontend/library/conversions.h"
#include "frontend/library/format_sources.h"

namespace stratify::frontend {

/// Checks further arguments against their format.
class Formats : Part {
 public:
  using Part::Part;

  /// Nothing unless `name` is a primitive on formats.
  std::optional<Value> primitive(const clang::CallExpr* expr, llvm::StringRef name);
  /// For a function with no body and no model, but with the attribute `format`.
  void check_declared(const clang::CallExpr* expr, llvm::ArrayRef<Actual> arguments);

  /// The bytes that `describe` needs.
  std::uint64_t description_bytes() const;
  /// Writes, just before the `slots` of a call's further arguments, what `vprintf` needs to know of them.
  void describe(const clang::CallExpr* expr, llvm::ArrayRef<Actual> named, llvm::ArrayRef<Actual> further,
                const ir::Expr& slots);

 private:
  /// A format with the arguments that follow it.
  struct Use {
    const Unit* unit;
    Actual format;
    llvm::ArrayRef<Actual> arguments;
    const clang::Expr* where;  ///< What the checks are placed at.
    bool is_scan = false;
    bool is_wide = false;
  };
  /// A string that is yet to be measured, or a buffer that is yet to be written.
  struct Deferred {
    ir::Expr pointer;
    ir::Expr limit;
  };
  struct Output : Extent {
    bool may_fail = false;
    std::vector<std::pair<Actual, ir::Expr>> read;  ///< Each string, and the bytes of it that are read.
  };
  using Known = llvm::function_ref<Value(const Format&, const FormatText&)>;

  // formats.cpp
  Use use_in_model(const clang::CallExpr* expr, bool is_scan);
  /// Runs `known` for each text that the format may be, and `unknown` otherwise.
  Value branch_on_text(const Use& use, bool may_read, llvm::function_ref<Value(const FormatText&)> known,
                       llvm::function_ref<Value()> unknown);
  Condition holds_text(const Use& use, const FormatText& text);
  /// Raises an alarm, and gives `otherwise`, where the format is not known or the arguments do not suit it.
  Value check_use(const Use& use, Known known, llvm::function_ref<Value()> otherwise);
  void lose_track_of(const Use& use);

  // printing.cpp
  Value print(const Use& use, bool is_measured);
  Output print_known(const Use& use, const Format& format, const FormatText& text, bool is_measured,
                     std::vector<Deferred>* strings = nullptr);
  Output print_string(const Use& use, const Directive& directive, std::vector<Deferred>* strings);
  Value finish_print(const Output& output);

  // scanning.cpp
  Value scan(const Use& use, const Value& limit);
  Value scan_known(const Use& use, const Format& format, const Value& limit);
  void store_scanned(const Use& use, const Directive& directive, const Value& limit);
  /// The most bytes that the directive stores through its argument.
  Value scanned_bytes(const Use& use, const Directive& directive, const Value& characters) const;
  Value most_scanned(const Directive& directive, const Value& limit) const;

  // forwarding.cpp
  void write_description(const Use& use, const Format& format, const FormatText& text, const ir::Expr& slots);
  Value use_description(const Use& use, const ir::Expr& slots);

  std::optional<std::pair<Actual, ir::Expr>> destination_;  ///< Of the next print, with its size.
  std::optional<ir::Expr> may_fail_;  ///< A variable that the last print has set, if it may fail.
};

}  // namespace stratify::frontend
