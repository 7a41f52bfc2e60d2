#include "certify/replay/replay.h"

#include <gtest/gtest.h>

#include <random>
#include <set>
#include <sstream>

#include "certify/certify.h"
#include "certify/replay/contents.h"
#include "frontend/sources.h"
#include "ir/fold.h"

namespace stratify::certify {
namespace {

using Lines = std::set<unsigned>;

Lines marked(const std::string& text, const std::string& mark) {
  Lines lines;
  std::istringstream stream(text);
  unsigned number = 1;
  for (std::string line; std::getline(stream, line); ++number) {
    if (line.ends_with("// " + mark)) lines.insert(number);
  }
  return lines;
}

/// The lines at which the replay does not confirm the verdict, if that is claimed of every check.
Lines left_of(const ir::SourceProgram& source, Verdict verdict) {
  std::map<ir::CheckId, Verdict> claims;
  for (ir::CheckId id = 0; id < source.checks.size(); ++id) {
    if (Options().is_checked(source.checks[id].kind)) claims.emplace(id, verdict);
  }
  Lines lines;
  for (const auto& claim : left_by_replay(source, claims, Options::least_effort, [] { return false; }))
    lines.insert(source.checks[claim.first].position.line);
  return lines;
}

class Replay : public frontend::Sources {
 protected:
  ir::SourceProgram compiled(const std::string& text, std::vector<std::string> flags = {}) const {
    for (const char* header : {"assert.h", "stdint.h", "stdlib.h", "string.h"})
      flags.insert(flags.end(), {"-include", header});
    return load_text("int input(void); " + text, flags);
  }

  /// The lines that end in `// fails` must not be confirmed, and all others must.
  void expect_replay(const std::string& text, const std::vector<std::string>& flags = {}) const {
    EXPECT_EQ(left_of(compiled(text, flags), Verdict::proved), marked(text, "fails"));
  }
};

TEST_F(Replay, ACertificateDoesNotCountATamperedVerdict) {
  const ir::SourceProgram source = compiled(R"(int main(void) {
    unsigned sum = 0;
    for (unsigned i = 0; i < 100; i++) sum += i * i;
    assert(sum == 328350);
    assert(sum == 328351);
    assert(sum == 7);
  })");
  ASSERT_EQ(source.checks.size(), 3U);
  const auto counts = [&](ir::CheckId id, Verdict verdict) {
    ir::Proof proof{.procedures = {{}}, .verdicts = std::vector(3, Verdict::unproved), .unrolled = {id}};
    proof.verdicts[id] = verdict;
    const Certificate certificate = check(source, {.procedures = {{}}}, proof, {});
    return std::pair<int, int>(certificate.valid, certificate.uncovered);
  };
  EXPECT_EQ(counts(0, Verdict::proved), std::pair(1, 0));
  EXPECT_EQ(counts(0, Verdict::unreachable), std::pair(0, 1));
  EXPECT_EQ(counts(1, Verdict::proved), std::pair(0, 1));
  EXPECT_EQ(counts(1, Verdict::unreachable), std::pair(0, 1));
  EXPECT_EQ(counts(2, Verdict::unreachable), std::pair(1, 0));
}

TEST_F(Replay, ConfirmsNothingOnceItMustStop) {
  const ir::SourceProgram source = compiled("int main(void) { int x = input() & 1; assert(x < 2); }");
  for (const bool stops : {false, true})
    EXPECT_EQ(left_by_replay(source, {{0, Verdict::proved}}, 1, [&] { return stops; }).size(),
              stops ? 1U : 0U);
}

TEST_F(Replay, FollowsPointersThroughMemoryAndIntegers) {
  expect_replay(R"(struct node { struct node *next; int *cell; };
  int table[4] = {1, 2, 3, 4}, other;
  struct node last = {0, table + 3}, first = {&last, &other};
  int main(void) {
    struct node copy;
    memcpy(&copy, &first, sizeof copy);
    uintptr_t address = (uintptr_t)copy.next->cell;
    assert(-address % 4 == 0 && *(int *)(address - 8) == 2);
    if (input()) assert(address % 64 == 12); // fails
    *(input() ? copy.cell : copy.next->cell) = 9;
    if (input()) assert(other == 9); // fails
    if (input()) assert(table[3] == 4); // fails
    assert(table[2] == 3);
    if (input()) return copy.next->cell[1]; // fails
    return *copy.next->next->cell; // fails
  })");
}

TEST_F(Replay, ReadsBytesInTheOrderOfTheTarget) {
  const std::string text = R"(union { uint32_t word; uint8_t bytes[4]; float real; } pun;
  int main(void) {
    pun.real = 1.5f;
    assert(pun.word == 0x3fc00000);
    pun.bytes[LOWEST] = 1;
    assert(pun.word == 0x3fc00001 && pun.real > 1.5f);
    pun.real = input() ? 0.0f : -0.0f;
    assert(pun.word == 0); // fails
  })";
  expect_replay(text, {"-DLOWEST=0"});
  expect_replay(text, {"-DLOWEST=3", "--target=armebv7-none-eabi"});
}

TEST_F(Replay, KnowsWhenObjectsEnd) {
  expect_replay(R"(int *kept;
  int visit(int is_second) {
    int local = 1;
    if (is_second) return *kept; // fails
    kept = &local;
    return *kept;
  }
  int main(void) {
    int *blocks[3];
    for (int i = 0; i < 3; i++)
      if (!(blocks[i] = malloc(2 * sizeof(int)))) exit(1);
    blocks[0][0] = blocks[1][0] = 5;
    free(blocks[1]);
    assert(blocks[0][0] == 5);
    if (input()) return blocks[0][1]; // fails
    if (input()) return blocks[1][0]; // fails
    if (input()) free(blocks[1]); // fails
    visit(0);
    return visit(1);
  })");
}

TEST_F(Replay, MeasuresStrings) {
  expect_replay(R"(int main(void) {
    char text[6];
    strcpy(text, input() ? "abc" : "abcde");
    assert(strlen(text) <= 5 && strcmp("ab", "ac") < 0);
    if (input()) assert(strlen(text) == 5); // fails
    memset(text, 'x', sizeof text);
    return (int)strlen(text); // fails
  })");
}

TEST_F(Replay, OutlastsEndlessLoopsAndRecursions) {
  expect_replay(R"(int ring[8], calls;
  void descend(unsigned depth) {
    assert(depth < 100000); // fails
    calls = 1;
    if (input()) descend(depth + 1);
  }
  int main(void) {
    unsigned turns = 0, head = 0;
    for (; input(); turns++) {
      ring[head] = 1;
      if (++head == 8) head = 0;
    }
    if (input()) assert(turns < 4000000000u); // fails
    descend(0);
    assert(calls == 0); // fails
  })");
}

TEST_F(Replay, AllowsForWhatOthersWrite) {
  expect_replay(R"(void fill(int *), call(void (*)(void));
  int given, own = 1;
  volatile int device = 1;
  int main(void) {
    fill(&given);
    assert(own == 1);
    if (input()) assert(given == 0); // fails
    assert(device == 1); // fails
  })");
  expect_replay(R"(void call(void (*)(void));
  int state;
  void back(void) { assert(state++ == 0); } // fails
  int main(void) {
    call(back);
    assert(state == 0); // fails
  })");
  expect_replay(R"(int buffer[2];
  int main(void) {
    *(volatile uintptr_t *)0x40000000 = (uintptr_t)buffer;
    buffer[0] = 1;
    assert(buffer[0] == 1); // fails
  })");
  expect_replay(R"(
  #include <pthread.h>
  int shared;
  void *work(void *unused) { shared = 2; return unused; }
  int main(void) {
    pthread_t thread;
    int own[1] = {1};
    pthread_create(&thread, 0, work, 0);
    shared = 1;
    assert(own[0] == 1);
    assert(shared == 1); // fails
  })");
}

TEST_F(Replay, TellsWhatIsReached) {
  const std::string text = R"(int main(void) {
    unsigned mode = 1, limit = input();
    for (unsigned i = 0; i < 3; i++) mode *= 3;
    if (mode != 27) assert(limit < 1);
    if (limit > 5) assert(limit > 2); // reached
  })";
  EXPECT_EQ(left_of(compiled(text), Verdict::unreachable), marked(text, "reached"));
}

TEST_F(Replay, StridesCoverEachResult) {
  using replay::Value;
  std::mt19937 random(1);
  const auto draw = [&] {
    const int low = static_cast<int>(random() % 600) - 300;
    const int step = std::array{1, 2, 3, 4, 8, 12, 64}[random() % 7];
    return Value::of(Interval{low, low + step * static_cast<int>(random() % 7)}, {step, low});
  };
  const ir::Expr x = ir::Expr::variable(0, ir::Type::unbounded());
  const ir::Expr y = ir::Expr::variable(1, ir::Type::unbounded());
  const ir::Type narrow = ir::Type::integer(8, true);
  for (int trial = 0; trial < 400; ++trial) {
    const Value a = draw();
    const Value b = trial % 2 == 0 ? draw() : Value::of(trial % 16);
    a.for_each([&](const Integer& first) {
      EXPECT_TRUE(is_within(Value::of(narrow.wrap(first)), wrapped(a, narrow)));
      EXPECT_TRUE(is_within(Value::of(first), widen(b, join(b, a), {})));
    });
    for (ir::Op op = ir::Op::add; op <= ir::Op::not_equal; op = ir::Op(static_cast<int>(op) + 1)) {
      const Value result = compute(ir::Expr::make(op, {x, y}), a, b);
      a.for_each([&](const Integer& first) {
        b.for_each([&](const Integer& second) {
          const std::optional<Integer> exact = ir::apply(op, first, second);
          EXPECT_TRUE(is_within(exact ? Value::of(*exact) : Value(), result)) << trial;
        });
      });
    }
  }
}

TEST_F(Replay, MergedContentsCoverBothSides) {
  using replay::Value;
  std::mt19937 random(1);
  constexpr unsigned size = 80;
  for (int trial = 0; trial < 100; ++trial) {
    std::array<std::array<std::uint8_t, size + 4>, 2> bytes{};
    std::vector<replay::Contents> sides(2, {Value::of(0), false});
    for (unsigned write = 0; write < 24; ++write) {
      const unsigned offset = random() % size;
      const unsigned width = 1U << (random() % 3);
      const auto number = static_cast<std::int32_t>(random()) >> (random() % 32);
      sides[write % 2].write(offset, width, Value::of(number));
      for (unsigned part = 0; part < width; ++part) bytes[write % 2][offset + part] = number >> (8 * part);
    }
    std::uint64_t work = 0;
    replay::Contents both = sides[0];
    both.absorb(sides[1], {.widens = trial % 2 == 0}, work);
    for (unsigned at = 0; at < size; ++at) {
      for (const int side : {0, 1}) {
        const Value pair = Value::of(bytes[side][at] + 256 * bytes[side][at + 1]);
        EXPECT_TRUE(is_within(bits_of(sides[side].read(at, 2), 2), pair));
        EXPECT_TRUE(is_within(pair, bits_of(both.read(at, 2), 2)));
      }
    }
  }
}

}  // namespace
}  // namespace stratify::certify
