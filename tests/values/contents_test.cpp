#include "values/store/contents.h"

#include <gtest/gtest.h>

#include <random>

#include "values/domain/arithmetic.h"

namespace stratify::values {
namespace {

constexpr Offset size = 160;

/// Contents, and some arrays of bytes that they must cover.
struct Witnessed {
  Contents contents = Contents::filled(Value::of(Ints::point(0)), size);
  std::vector<std::array<std::uint8_t, size>> arrays{1};
};

class RandomContents : public testing::TestWithParam<bool> {
 protected:
  Offset below(Offset bound) { return static_cast<Offset>(random_() % bound); }
  Offset width() { return Offset{1} << below(4); }
  Offset place(Offset bytes) {
    const Offset at = below(size - bytes + 1);
    return below(4) == 0 ? at : at - at % bytes;
  }
  unsigned shift(Offset at, Offset bytes) const { return 8 * (machine_.is_big_endian ? bytes - 1 - at : at); }
  void put(std::array<std::uint8_t, size>& array, Offset offset, Offset bytes, Wide value) const {
    for (Offset at = 0; at < bytes; ++at)
      array[offset + at] = static_cast<std::uint8_t>(value >> shift(at, bytes));
  }

  void change(Witnessed& one) {
    const Offset bytes = width();
    const Offset offset = place(bytes);
    const Wide low = below(3) == 0 ? -below(100) : below(100);
    const Wide spread = below(2) * below(20);
    const Value value = Value::of(Ints::range(low, low + spread));
    if (const Offset kind = below(4); kind <= 1) {
      one.contents.write(offset, bytes, value, machine_);
      for (auto& array : one.arrays) put(array, offset, bytes, low + below(2) * spread);
    } else if (kind == 2) {
      // One field of an array of structs, at an uncertain index.
      const Offset stride = bytes * (1 + below(3));
      const Offset count = (size - offset) / stride;
      if (count == 0) return;
      Runs cell{values::Run{value, 0, bytes, bytes}};
      append(cell, {{}, bytes, stride});
      one.contents.overlay(
          {values::Run{{}, offset, offset + count * stride, stride, new Pattern{Contents(cell)}}},
          {offset, stride}, machine_);
      for (auto& array : one.arrays) put(array, offset + stride * below(count), bytes, low);
    } else {
      const Offset length = 1 + below(40);
      const Offset stride = 1 + below(12);
      const Offset choices = 1 + below(5);
      const Offset from = below(size - length - stride * choices);
      const Offset to = below(size - length);
      Runs image =
          one.contents.image(Ints::range(from, from + stride * (choices - 1), stride), length, machine_);
      for (values::Run& run : image) run.start += to, run.end += to;
      one.contents.replace(image, machine_);
      for (auto& array : one.arrays) std::memmove(&array[to], &array[from + stride * below(choices)], length);
    }
  }

  void expect_covered(const Witnessed& one) {
    for (int round = 0; round < 30; ++round) {
      const Offset bytes = width();
      const Offset first = place(bytes);
      const Offset stride = below(2) == 0 ? bytes : 1 + below(12);
      const Offset steps = below(2) * below((size - bytes - first) / stride + 1);
      const Ints read = unsigned_bits(
          one.contents.read(Ints::range(first, first + steps * stride, stride), bytes, machine_), bytes);
      for (const auto& array : one.arrays) {
        const Offset offset = first + stride * below(steps + 1);
        Wide value = 0;
        for (Offset at = 0; at < bytes; ++at) value |= Wide{array[offset + at]} << shift(at, bytes);
        ASSERT_TRUE(read.contains(value)) << bytes << " bytes at " << offset;
      }
    }
  }

  std::mt19937 random_{1};
  Machine machine_{GetParam()};
};

TEST_P(RandomContents, CoverWhatWritesAndJoinsLeave) {
  for (int round = 0; round < 150; ++round) {
    Witnessed one;
    for (int step = 0; step < 12; ++step) {
      Witnessed other = one;
      for (Offset count = below(8); count > 0; --count) change(below(2) == 0 ? one : other);
      const Widening widening{.keeps_shape = below(2) == 0};
      one.contents.absorb(other.contents, machine_, below(5) == 0 ? &widening : nullptr);
      one.arrays.push_back(other.arrays[below(static_cast<Offset>(other.arrays.size()))]);
      ASSERT_NO_FATAL_FAILURE(expect_covered(one)) << "round " << round;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(ByteOrders, RandomContents, testing::Bool());

TEST(Contents, StopGrowingWhenWideCellsAndBytesTakeTurns) {
  const Value byte = Value::of(Ints::range(0, 255));
  for (const Value& wide : {Value::address(7, Ints::point(4)), Value::address(Value::null | Value::unknown),
                            Value::of(Reals::point(1.5))}) {
    Machine machine;
    Contents contents = Contents::filled(byte, 8);
    bool has_grown = true;
    for (int turn = 0; turn < 4; ++turn) {
      has_grown = contents.overlay({values::Run{wide, 0, 8, 8}}, {0, 8}, machine);
      has_grown |= contents.overlay({values::Run{byte, 0, 8}}, {}, machine);
    }
    EXPECT_FALSE(has_grown);
  }
}

TEST(Contents, CostNothingForTheirSize) {
  Machine machine;
  Contents contents = Contents::filled(Value::of(Ints::point(0)), Offset{1} << 40);
  const Runs cell{values::Run{Value::of(Ints::point(7)), 0, 4, 4}, values::Run{{}, 4, 16}};
  contents.overlay({values::Run{{}, 0, Offset{1} << 40, 16, new Pattern{Contents(cell)}}}, {0, 16}, machine);
  EXPECT_EQ(contents.read(Ints::range(0, Offset{1} << 39, 16), 4, machine).ints(), Ints::range(0, 7, 7));
  EXPECT_EQ(contents.read(Ints::range(8, Offset{1} << 39, 16), 8, machine).ints(), Ints::point(0));
  EXPECT_LT(machine.steps, 100U);
}

}  // namespace
}  // namespace stratify::values
