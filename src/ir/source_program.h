#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ir/graph.h"
#include "stratify/options.h"

/// What the front end makes of C: functions over scalar variables and objects in memory, with every check
/// explicit.
namespace stratify::ir {

/// Numbers the types of functions.
using SignatureId = std::uint32_t;

/// A scalar local, parameter or temporary whose address is never taken. All else lives in an `Object`.
struct SourceVariable {
  std::string name;  ///< Empty for a temporary.
  Type type;
  FunctionId function = none;
  std::uint64_t pointee_size = 0;  ///< For a pointer: the bytes that `p + 1` moves, or zero.
};

/// A scalar inside an object, outside any array, so that invariants can name it.
struct Field {
  std::string path;  ///< Follows the object's name: empty for a scalar object, else like `.head.next`.
  std::uint64_t offset;
  Type type;
};

/// `bytes` bytes of a static object, which start as an integer or floating constant, a constant address, or
/// `any`.
struct InitialValue {
  std::uint64_t offset;
  std::uint32_t bytes;
  Expr value;
};

struct Object {
  enum class Storage : std::uint8_t {
    fixed,      ///< Globals, static locals and string literals.
    automatic,  ///< From `Allocate` to `EndScope`, or to the return of its function.
    heap,       ///< One allocation site: from `Allocate` to `Free`.
  };

  std::string name;  ///< Empty if it has none in C.
  Storage storage = Storage::fixed;
  FunctionId function = none;  ///< The function that allocates it.
  std::optional<std::uint64_t>
      size;                        ///< For a fixed object; missing if only declared, with an incomplete type.
  std::uint64_t element_size = 0;  ///< For an array: the size of `name[0]`.
  bool is_constant = false;
  bool is_volatile = false;
  bool is_defined = true;    ///< If not, the contents are unknown.
  bool is_exported = false;  ///< Has external linkage.
  /// Stands for any number of strings from outside, such as those of `argv`. It is fixed, not defined and has
  /// no size: each string has its own, at least 1, and a zero as its last byte.
  bool is_outside_string = false;
  std::vector<InitialValue>
      initial;  ///< Sorted and disjoint. The other bytes of a defined, fixed object are zero.
  std::vector<Field> fields;
  std::uint64_t alignment = 1;  ///< A power of two that divides its address.
};

/// The variable comes into being, with any value and not initialised.
struct Declare {
  VarId variable;
};

/// Fails, without stopping, unless the variable was assigned since its `Declare`.
struct CheckInitialized {
  CheckId id;
  VarId variable;
};

/// Checks that `bytes` bytes at `pointer` may be accessed. Loads and stores check nothing themselves: each
/// follows its `CheckAccess`, or checks of its indices that imply one. A check whose id is `none` is assumed
/// to pass.
struct CheckAccess {
  Expr pointer;
  Expr bytes;
  CheckId null = none;
  CheckId lifetime = none;
  CheckId bounds = none;
  bool is_write = false;       ///< Writing to a constant object fails the bounds check.
  std::string text;            ///< The pointer as the user wrote it.
  CheckId initialized = none;  ///< Fails, without stopping, unless each of the bytes was written.
};

/// Reads a value of the target's type.
struct Load {
  VarId target;
  Expr pointer;
  std::uint32_t bytes;
  CheckId initialized = none;  ///< Fails, without stopping, if the bytes were never written.
  /// Gives any value, unless `SourceProgram::volatile_reads` lets the object hold only what was stored.
  bool is_volatile = false;
};

struct Store {
  Expr pointer;
  Expr value;
  Type type;
  std::uint32_t bytes;
  bool is_volatile = false;  ///< So a place outside the program's objects may be a device's register.
};

/// `memmove`. Bytes that are not initialised stay so.
struct Copy {
  Expr destination;
  Expr source;
  Expr bytes;
  bool is_clipped = false;  ///< Stops early at the end of the source's object, as `realloc` does.
};

/// `memset`; without a value, each byte gets any value.
struct Fill {
  Expr destination;
  std::optional<Expr> value;
  Expr bytes;
};

/// Sets `target` to the number of bytes before the first zero byte at `pointer`, or to `limit` if that is
/// less. The bounds check fails if the object ends first. Follows a `CheckAccess` for null and lifetime.
struct MeasureString {
  VarId target;
  Expr pointer;
  std::optional<Expr> limit;
  CheckId bounds = none;
  CheckId initialized = none;
};

/// Creates a new, uninitialised instance of an automatic or heap object; it never fails. `target`, unless
/// `none`, receives its address, which is the only way to reach an object whose size is not constant.
struct Allocate {
  ObjectId object;
  Expr bytes;
  VarId target = none;
};

/// Ends the life of an automatic object.
struct EndScope {
  ObjectId object;
};

/// `free`. The check fails unless the pointer is null or the start of a live heap object.
struct Free {
  Expr pointer;
  CheckId lifetime = none;
};

struct Argument {
  Expr value;
  bool points_to_const = false;  ///< By the callee's prototype.
  bool goes_to_device = false;   ///< The callee is taken to store it in a device's register.
};

/// A struct is passed as the address of a copy, and returned through an address passed first. A variadic
/// function gets the address of its further arguments last. Where arguments and parameters disagree in number
/// or type, as after an implicit declaration, a parameter that cannot take its argument has any value; the
/// result likewise.
struct Call {
  Expr callee;
  std::vector<Argument> arguments;
  VarId result = none;
  Position position;
  CheckId null = none;  ///< For a call through a pointer: fails unless it points to a function.
  /// The callee is a thread or a signal handler: it may run at any time from now on, any number of times.
  bool is_asynchronous = false;
  /// For a call through a pointer: `type` fails, without stopping, unless the callee's signature is among
  /// these, which are sorted.
  std::vector<SignatureId> signatures;
  CheckId type = none;
  /// With `is_asynchronous`: it runs only while `SourceProgram::interrupt_mask` is zero, and only other
  /// interrupts run before it returns.
  bool is_interrupt = false;
  /// With `is_asynchronous`: each execution of this statement starts just one run, as for a task.
  bool is_single = false;
};

/// Code that is not modelled, such as inline assembly: may write whatever the pointers reach and, if
/// `all_memory`, any object that is not constant.
struct Clobber {
  std::vector<Expr> pointers;
  bool all_memory = false;
};

/// Control comes back here from any later point of this activation, as on the second return of `setjmp`.
struct Resume {};

/// Takes or gives back a mutex. Two contexts never hold one at the same time.
struct Lock {
  enum class Kind : std::uint8_t {
    mutex,    ///< The pointer leads to the mutex, so other code that writes there may give it back.
    handle,   ///< The pointer leads to a variable that holds the mutex's handle.
    section,  ///< A section of a kernel, which code with no body may end.
  };

  Expr pointer;
  bool is_taken = true;
  Kind kind = Kind::mutex;
};

/// Stands beside an access. Fails, without stopping, if another context may access the bytes at the same
/// time, one of the two writes, and one of the two is not atomic.
struct CheckRace {
  CheckId id;
  Expr pointer;
  Expr bytes;
  bool is_write = false;
  bool is_atomic = false;  ///< Or `volatile`.
};

using Statement =
    std::variant<Assign, Assume, Check, Declare, CheckInitialized, CheckAccess, Load, Store, Copy, Fill,
                 MeasureString, Allocate, EndScope, Free, Call, Clobber, Resume, Lock, CheckRace>;

/// A stretch of a graph that stands for one call or read, so that a choice in it can be traced.
struct Inlined {
  enum class Kind : std::uint8_t { library_call, nondet_call, volatile_read };
  /// Just before a statement.
  struct Point {
    BlockId block;
    std::uint32_t index;
  };

  Kind kind;
  std::string name;  ///< The callee, or what is read as the user wrote it.
  Position position;
  std::vector<Expr> arguments;  ///< Evaluated at `begin`. For a read: the address, or the variable.
  Point begin;
  Point end;
  Expr result;  ///< Evaluated at `end`.
};

struct Function {
  std::string name;
  Position position;
  std::vector<VarId> parameters;
  VarId result = none;                   ///< Holds the returned value at the exit.
  std::optional<Graph<Statement>> body;  ///< Missing if it has neither a body nor a model.
  bool is_model = false;                 ///< Not the user's code: a library model or start-up code.
  bool never_returns = false;            ///< Declared so.
  SignatureId signature = none;          ///< With `none`, a call of any type suits it.
  std::vector<Inlined> inlined;          ///< In the order of translation; they do not nest.
  /// Declared outside the system headers and not defined, so that a user's file could define it.
  bool is_missing = false;

  bool suits(const std::vector<SignatureId>& signatures) const {
    return signature == none || std::ranges::binary_search(signatures, signature);
  }
};

/// A `while`, `for` or `do` statement of the user's.
struct SourceLoop {
  Position position;  ///< Of its keyword.
  FunctionId function;
  BlockId head;  ///< Starts where the condition is about to be evaluated, or where a `do` body starts.
  /// What the names in scope at the head denote.
  VarSet variables;
  std::vector<ObjectId> objects;
  /// The C lvalues that the loop may assign and that are declared outside it; missing if they cannot be
  /// listed.
  std::optional<std::vector<std::string>> assigns;
};

struct CheckSite {
  CheckKind kind;
  Position position;
  Position end;  ///< Just past the checked expression.
  FunctionId function;
  std::string claim;      ///< What must hold, in the user's terms: "index 'i' is within 'table[8]'".
  std::string alarm;      ///< What may go wrong: "index 'i' may be outside 'table[8]'".
  bool is_tacit = false;  ///< So seldom in doubt that it is listed only as an alarm.
};

/// Ids index the vectors of the same name.
struct SourceProgram {
  unsigned pointer_bytes = 8;
  unsigned int_bytes = 4;
  unsigned long_bytes = 8;
  bool is_big_endian = false;
  /// No device lies within so many bytes of either end of memory: such an address is a marker, such as
  /// `MAP_FAILED`, or a mistake. Zero on a small machine without an operating system.
  unsigned guard_bytes = 4096;
  bool may_fuse = false;  ///< The compiler may leave a floating product unrounded where it feeds a sum.
  std::vector<SourceVariable> variables;
  std::vector<Object> objects;
  std::vector<Function> functions;
  std::vector<SourceLoop> loops;
  std::vector<CheckSite> checks;

  /// Start-up code without parameters: runs the constructors, then the entry points, then the destructors.
  /// Entry points other than `main` are called any number of times, in any order.
  FunctionId start = none;
  std::vector<FunctionId> entries;

  /// A fixed object of one byte, if the program has one. While that is not zero, no other context runs.
  ObjectId interrupt_mask = none;
  unsigned atomic_bytes = 8;  ///< A wider access may be interrupted half way.
  VolatileReads volatile_reads = VolatileReads::automatic;
  std::vector<ContextResult> contexts;

  std::vector<std::string> assumptions;
  std::vector<Unreached> unreached;  ///< The user's functions that no translated code names.
  std::vector<SourceFile> files;     ///< Each file that holds a function, loop or check.
  std::vector<std::string> inputs;   ///< The path of every file that was read, headers included.
};

}  // namespace stratify::ir
