#include "frontend/parse/parse.h"

#include <clang/AST/ASTConsumer.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <clang/Parse/ParseAST.h>
#include <clang/Sema/Sema.h>
#include <fmt/format.h>
#include <llvm/Support/BuryPointer.h>

#include <filesystem>

#include "frontend/input/text.h"
#include "frontend/parse/c_library.h"
#include "frontend/parse/errors.h"
#include "frontend/parse/file_system.h"
#include "frontend/parse/invocation.h"
#include "frontend/parse/token_watcher.h"
#include "frontend/versions/compiler.h"

namespace stratify::frontend {
namespace {

constexpr const char* prelude = R"(
void __stratify_assert(_Bool);
int __stratify_annotation(int, _Bool);
int __stratify_requires(int, _Bool), __stratify_ensures(int, _Bool), __stratify_frame(int, _Bool);
int __stratify_elements(int, _Bool), __stratify_assigns(int, ...), __stratify_separated(int, ...);
int __stratify_valid(int, ...), __stratify_valid_read(int, ...), __stratify_initialized(int, ...);
int __stratify_valid_string(int, ...), __stratify_valid_read_string(int, ...), __stratify_freeable(int, ...);
__SIZE_TYPE__ __stratify_strlen(int, ...);
enum { __stratify_all };
#undef _FORTIFY_SOURCE
#define __NO_CTYPE 1
)";

/// Each attempt drops the annotations that Clang found fault with.
constexpr unsigned max_attempts = 20;

struct Attempt {
  std::unique_ptr<Unit> unit;
  std::string errors;
  std::set<std::size_t> suspects;
};

/// Sets up everything that the parser needs but its main file.
bool prepare(clang::CompilerInstance& compiler, bool is_model) {
  if (!compiler.createTarget()) return false;
  compiler.createPreprocessor(clang::TU_Complete);
  clang::Preprocessor& preprocessor = compiler.getPreprocessor();
  // The prelude goes after the command line's macros, and before the files that it includes.
  std::string predefines = preprocessor.getPredefines();
  predefines.insert(std::min(predefines.find("\n#include"), predefines.size()), prelude);
  preprocessor.setPredefines(std::move(predefines));
  // The models define some builtins.
  if (!is_model)
    preprocessor.getBuiltinInfo().initializeBuiltins(preprocessor.getIdentifierTable(),
                                                     compiler.getLangOpts());
  // Set this late, it only lets `main` have any parameters, as verification tasks expect.
  compiler.getLangOpts().Freestanding = true;
  compiler.createASTContext();
  compiler.setASTConsumer(std::make_unique<clang::ASTConsumer>());
  return true;
}

void open_main_file(clang::CompilerInstance& compiler, const Unit& unit) {
  clang::SourceManager& sources = compiler.getSourceManager();
  if (unit.is_model) {
    sources.setMainFileID(sources.createFileID(llvm::MemoryBuffer::getMemBufferCopy(unit.model_text)));
    return;
  }
  const std::string path = unit.directory.empty() ? unit.path : std::filesystem::absolute(unit.path).string();
  llvm::Expected<clang::FileEntryRef> file = compiler.getFileManager().getFileRef(path, true);
  if (!file)
    throw InputError(fmt::format("cannot read '{}': {}", unit.path, llvm::toString(file.takeError())));
  sources.setMainFileID(sources.createFileID(*file, {}, clang::SrcMgr::C_User));
}

[[noreturn]] void rethrow_as_input_error(const std::string& path) {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("{}: there is not enough memory to parse it", path));
  }
}

Attempt run_clang(const clang::CompilerInvocation& invocation, Unit blank, const Rejected& rejected) {
  auto unit = std::make_unique<Unit>(std::move(blank));
  auto* collector = new ErrorCollector(*unit);
  const auto files = llvm::makeIntrusiveRefCnt<DecodingFileSystem>(unit->directory);
  const auto compiler = make_compiler(invocation, std::unique_ptr<ErrorCollector>(collector), files);
  if (!prepare(*compiler, unit->is_model)) throw InputError(collector->errors);
  unit->owner = compiler;
  unit->context = &compiler->getASTContext();
  open_main_file(*compiler, *unit);

  compiler->createSema(clang::TU_Complete, nullptr);
  TokenWatcher watcher(compiler->getPreprocessor(), *unit, rejected, [&sema = compiler->getSema()] {
    return sema.getCurScope() != nullptr ? sema.getCurScope()->getDepth() : 0;
  });
  collector->watcher = &watcher;
  try {
    clang::ParseAST(compiler->getSema());
  } catch (...) {
    // Clang is built without exceptions: once one has passed through it, it cannot even be destroyed.
    llvm::BuryPointer(new std::shared_ptr(compiler));
    rethrow_as_input_error(unit->path);
  }
  collector->watcher = nullptr;
  if (!files->refusal().empty()) throw InputError(fmt::format("{}: {}", unit->path, files->refusal()));
  if (!watcher.limits().refusal().empty()) throw InputError(watcher.limits().refusal());
  for (const DecodingFileSystem::Read& read : files->reads()) {
    unit->inputs.push_back(unit->path_of(read.path));
    if (read.is_legacy && watcher.has_foreign_literal(unit->inputs.back()))
      unit->assumptions.push_back(
          fmt::format("'{}' is not Unicode: its literals are read as Latin-1 and stored as UTF-8, so a "
                      "character beyond ASCII takes two bytes",
                      unit->inputs.back()));
  }
  return {std::move(unit), collector->errors, collector->suspects};
}

bool looks_like_cpp(std::string_view text) {
  return std::ranges::any_of(std::array{"\nnamespace ", "using namespace ", "\ntemplate <", "\ntemplate<",
                                        "\nclass ", "std::", "<iostream>"},
                             [&](const char* mark) { return text.find(mark) != std::string_view::npos; });
}

}  // namespace

std::unique_ptr<Unit> parse_file(const Command& given) {
  const Command command = without_unknown_machine_flags(given);
  const Text text = decode(read_bytes(command.file));
  if (!text.error.empty()) throw InputError(fmt::format("cannot read '{}': {}", command.file, text.error));
  const std::shared_ptr<clang::CompilerInvocation> invocation = invocation_for(command);
  adapt_to_preprocessed(*invocation, command.file, text.utf8);

  Unit blank{.path = command.file,
             .directory = command.directory,
             .assumptions = command.notes,
             .inputs = command.inputs};
  for (const std::string& flag : command.flags.unsupported)
    blank.assumptions.push_back(fmt::format("the compiler flag '{}' is not supported, and is ignored", flag));
  Attempt annotated = run_clang(*invocation, blank, {});
  if (annotated.errors.empty()) return std::move(annotated.unit);

  // An annotation that Clang finds fault with is reported, and is no reason to refuse the file.
  Attempt plain = run_clang(*invocation, blank, {.all = true});
  if (!plain.errors.empty()) {
    if (looks_like_cpp("\n" + text.utf8))
      plain.errors += fmt::format("\n'{}' looks like C++ source; only C is supported", command.file);
    if (const std::string advice = advice_on_c_library(*invocation, command);
        !advice.empty() && plain.errors.find("file not found") != std::string::npos)
      plain.errors += "\n" + advice;
    const std::string headers = invocation->getHeaderSearchOpts().ResourceDir + "/include";
    if (!llvm::sys::fs::is_directory(headers))
      plain.errors +=
          fmt::format("\nClang's own headers are missing from '{}': install libclang-common-{}-dev", headers,
                      CLANG_VERSION_MAJOR);
    throw InputError(plain.errors);
  }
  Rejected rejected;
  for (unsigned attempts = 0; attempts < max_attempts && !annotated.suspects.empty(); ++attempts) {
    rejected.clauses.merge(annotated.suspects);
    annotated = run_clang(*invocation, blank, rejected);
    if (annotated.errors.empty()) return std::move(annotated.unit);
  }
  return std::move(plain.unit);
}

std::unique_ptr<Unit> parse_models(const Unit& user, std::string text) {
  clang::CompilerInvocation invocation(
      std::static_pointer_cast<clang::CompilerInstance>(user.owner)->getInvocation());
  clang::PreprocessorOptions& preprocessor = invocation.getPreprocessorOpts();
  preprocessor.Macros.clear();
  preprocessor.Includes.clear();
  preprocessor.MacroIncludes.clear();
  preprocessor.UsePredefines = true;
  clang::LangOptions& language = invocation.getLangOpts();
  language.C99 = language.C11 = language.LineComment = true;
  Attempt attempt = run_clang(
      invocation, {.path = "<library models>", .is_model = true, .model_text = std::move(text)}, {});
  if (!attempt.errors.empty()) throw std::logic_error(attempt.errors);
  return std::move(attempt.unit);
}

}  // namespace stratify::frontend
