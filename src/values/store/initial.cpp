#include "values/store/initial.h"

namespace stratify::values {

Value any_byte(OriginId origin) {
  Value byte = Value::of(Ints::range(0, 255));
  byte.blame(origin);
  return byte;
}

Shared<Object> initial_object(const ir::Object& declared,
                              const std::function<Value(const ir::Expr&)>& evaluate, OriginId origin) {
  Shared<Object> object = new Object();
  object->size =
      declared.size ? Ints::point(*declared.size) : Ints::range(declared.is_outside_string ? 1 : 0, far);
  object->is_many = object->is_terminated = declared.is_outside_string;
  const auto size = static_cast<Offset>(std::min<Wide>(object->size.high(), far));
  if (!declared.is_defined) {
    object->contents = Contents::filled(any_byte(origin), size);
    return object;
  }
  const Value zero = Value::of(Ints::point(0)).with(Value::literal);
  Runs runs;
  Offset end = 0;
  for (const ir::InitialValue& initial : declared.initial) {
    const auto start = static_cast<Offset>(initial.offset);
    append(runs, {zero, end, start});
    end = start + initial.bytes;
    const bool is_any = initial.value.op() == ir::Op::any;
    append(runs,
           {is_any ? any_byte(origin) : evaluate(initial.value), start, end, is_any ? 1 : initial.bytes});
  }
  append(runs, {zero, end, std::max(end, size)});
  append(runs, {{}, std::max(end, size), far});
  object->contents = Contents(std::move(runs));
  return object;
}

}  // namespace stratify::values
