#include "frontend/library/model_text.h"

#include <llvm/ADT/StringExtras.h>

namespace stratify::frontend {
namespace {

constexpr llvm::StringLiteral primitives_text =
#include "primitives.inc"
    ;
constexpr llvm::StringLiteral models_text =
#include "models.inc"
    ;

bool is_name_character(char c) { return llvm::isAlnum(c) || c == '_'; }

/// Removes and gives the next name, number or other character. Comments and literals are passed over.
llvm::StringRef next_word(llvm::StringRef& text) {
  for (text = text.ltrim(); text.starts_with("/*") || text.starts_with("\"") || text.starts_with("'");
       text = text.ltrim()) {
    std::size_t end = text.starts_with("/*") ? text.find("*/") + 1 : 1;
    while (text[0] != '/' && text[end] != text[0]) end += text[end] == '\\' ? 2 : 1;
    text = text.drop_front(end + 1);
  }
  const llvm::StringRef word =
      text.take_front(std::max<std::size_t>(text.take_while(is_name_character).size(), 1));
  text = text.drop_front(word.size());
  return word;
}

}  // namespace

struct ModelText::Assembly {
  const llvm::StringMap<Definition>& definitions;
  llvm::function_ref<bool(llvm::StringRef)> is_used;
  llvm::StringSet<> seen;
  std::string text;

  void need(llvm::StringRef name) {
    if (seen.insert(name).second) append(definitions.lookup(name).text);
  }

  // A parameter may have the name of a function, so a function counts only where it is called or follows `&`.
  void append(llvm::StringRef code) {
    llvm::StringRef previous;
    for (llvm::StringRef rest = code, word; !(word = next_word(rest)).empty(); previous = word) {
      if (const auto found = definitions.find(word); found != definitions.end()) {
        if (!found->second.is_function || rest.starts_with("(") || previous == "&") need(word);
      } else if (word.starts_with("USES_") && is_used(word.split('_').second) && seen.insert(word).second) {
        text += "#define " + word.str() + " 1\n";
      }
    }
    text.append(code).append("\n");
  }
};

// A definition starts in the first column, outside any braces.
ModelText::ModelText() {
  const char* start = nullptr;
  int depth = 0;
  for (llvm::StringRef rest = models_text, word; !(word = next_word(rest)).empty();) {
    if (depth == 0 && word.begin()[-1] == '\n' && word.begin()[-2] != '\\') {
      if (start != nullptr) add({start, static_cast<std::size_t>(word.begin() - start)});
      start = word.begin();
    }
    depth += static_cast<int>(word == "{") - static_cast<int>(word == "}");
  }
  add(start);
}

void ModelText::add(llvm::StringRef text) {
  llvm::StringRef rest = text;
  if (rest.consume_front("#define")) definitions_[next_word(rest)] = {text};
  if (text.starts_with("#")) return;
  for (llvm::StringRef word; !(word = next_word(rest)).empty();) {
    const char next = rest.ltrim().front();
    if (!llvm::isAlpha(word[0]) && word[0] != '_') continue;
    if (word == "void" || word == "_Alignas" || !llvm::StringRef("([=;{").contains(next)) continue;
    definitions_[word] = {text, next == '(', next != '{' && !text.starts_with("static")};
    return;
  }
}

bool ModelText::exports(llvm::StringRef name) const { return definitions_.lookup(name).is_exported; }

std::string ModelText::assemble(llvm::ArrayRef<llvm::StringRef> names, llvm::StringRef code,
                                llvm::function_ref<bool(llvm::StringRef)> is_used) const {
  Assembly assembly{definitions_, is_used, {}, primitives_text.str()};
  for (const llvm::StringRef name : names) assembly.need(name);
  assembly.append(code);
  return std::move(assembly.text);
}

}  // namespace stratify::frontend
