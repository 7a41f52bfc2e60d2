#pragma once

#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "ir/source_program.h"
#include "refute/run/value.h"

namespace stratify::refute {

/// Thrown to end a run: the program has ended or failed, or what it would do next is not known.
struct RunEnded {};

struct Byte {
  enum class State : std::uint8_t { unset, known, unknown };

  State state = State::unset;
  std::uint8_t value = 0;
  /// If it is part of an address or of a value with a term: which byte of that, from the least significant.
  std::uint8_t part = 0;
  std::uint32_t whole = ir::none;
};

/// One object, or one function, as it exists in a run.
struct Instance {
  ir::ObjectId object = ir::none;  ///< `none` for a function, and for a buffer from outside.
  ir::FunctionId function = ir::none;
  Value size = Value::of(0);
  bool is_alive = true;
  bool is_heap = false;
  bool is_constant = false;
  /// ASan would notice an access beside it, or after its life.
  bool is_guarded = true;
  /// The real one may be larger, so that running past its end is no failure.
  bool is_open_ended = false;
  /// Its first contents have been laid out, which waits until it is used.
  bool is_laid_out = true;
  Value text_end;  ///< The offset of the last zero that was put where an input says.
  Byte rest;       ///< What the bytes past `bytes` hold.
  std::vector<Byte> bytes;
};

/// The bytes of a run. Every access must lie within its instance.
class Memory {
 public:
  explicit Memory(const ir::SourceProgram& program) : program_(program), instances_(near_null + 1) {}

  InstanceId add(Instance instance);
  Instance& operator[](InstanceId id) { return instances_[id]; }
  InstanceId count() const { return instances_.size(); }

  Byte byte(InstanceId id, std::uint64_t offset) const;
  Value load(InstanceId id, std::uint64_t offset, ir::Type type, std::uint32_t size) const;
  void store(InstanceId id, std::uint64_t offset, const Value& value, std::uint32_t size);
  void copy(InstanceId to, std::uint64_t to_offset, InstanceId from, std::uint64_t from_offset,
            std::uint64_t size);
  void fill(InstanceId id, std::uint64_t offset, const Value& value, std::uint64_t size);
  /// After a write to some part of it.
  void forget(InstanceId id);

  bool is_unset(InstanceId id, std::uint64_t offset, std::uint64_t size) const;
  bool is_part_of_address(const Byte& byte) const {
    return byte.whole != ir::none && wholes_[byte.whole].value.instance != no_instance;
  }
  /// Nothing unless each byte is a known number.
  std::optional<std::string> text(InstanceId id, std::uint64_t offset, std::uint64_t size) const;

  /// Bytes that have been laid out or moved in bulk, as a measure of work.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

 private:
  struct Whole {
    Value value;
    std::uint32_t size;
  };

  std::span<Byte> reach(InstanceId id, std::uint64_t offset, std::uint64_t size);
  std::uint32_t place_of(std::uint32_t part, std::uint32_t size) const {
    return program_.is_big_endian ? size - 1 - part : part;
  }
  Value assemble(std::span<const Byte> parts, ir::Type type) const;

  const ir::SourceProgram& program_;
  std::deque<Instance> instances_;
  std::vector<Whole> wholes_;
  std::uint64_t work_ = 0;
};

}  // namespace stratify::refute
