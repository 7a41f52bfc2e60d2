#pragma once

#include "frontend/translate/part.h"
#include "frontend/translate/place.h"

namespace stratify::frontend {

/// Keeps `SourceProgram::interrupt_mask` in step with the processor. Zero says nothing, 1 that all interrupts
/// are off, and an even number that the code is in half as many critical sections of a kernel. Where the
/// program has no mask, writes do nothing and reads give any value.
class InterruptMask : Part {
 public:
  using Part::Part;

  enum class Register {
    primask,  ///< Of a Cortex-M.
    basepri,
    status,  ///< The SREG of an AVR.
  };

  void disable();
  /// Also for code that may or may not turn them on.
  void enable();
  Value read(Register source, ir::Type type);
  void write(Register target, const Value& value);
  void enter_critical_section();
  void leave_critical_section();

  /// Nothing unless the place is the status register.
  std::optional<Value> read_place(const Place& place);
  void note_write(const Place& place, const Value& value);

 private:
  ir::Expr current();
  void set(const ir::Expr& value);
  bool is_status_register(const Place& place) const;
};

/// Does nothing in a program without a mask.
void set_interrupt_mask(Linker& linker, BodyBuilder& body, const ir::Expr& value);

}  // namespace stratify::frontend
