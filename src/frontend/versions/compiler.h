#pragma once

#include <clang/Basic/TargetInfo.h>
#include <clang/Basic/Version.h>
#include <clang/Frontend/CompilerInstance.h>
#include <llvm/Support/VirtualFileSystem.h>
#if CLANG_VERSION_MAJOR >= 22
#include <clang/Driver/CreateInvocationFromArgs.h>
#else
#include <clang/Frontend/Utils.h>
#endif

#include <memory>

/// How each version of Clang is set up.
namespace stratify::frontend {

/// A compiler that has its diagnostics and its source manager, and nothing else yet.
inline std::shared_ptr<clang::CompilerInstance> make_compiler(
    const clang::CompilerInvocation& invocation, std::unique_ptr<clang::DiagnosticConsumer> consumer,
    const llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>& files = llvm::vfs::getRealFileSystem()) {
  auto copy = std::make_shared<clang::CompilerInvocation>(invocation);
#if CLANG_VERSION_MAJOR >= 21
  auto compiler = std::make_shared<clang::CompilerInstance>(std::move(copy));
#else
  auto compiler = std::make_shared<clang::CompilerInstance>();
  compiler->setInvocation(std::move(copy));
#endif
#if CLANG_VERSION_MAJOR >= 22
  compiler->setVirtualFileSystem(files);
  compiler->createDiagnostics(consumer.release());
  compiler->createFileManager();
  compiler->createSourceManager();
#elif CLANG_VERSION_MAJOR >= 20
  compiler->createDiagnostics(*files, consumer.release());
  compiler->createSourceManager(*compiler->createFileManager(files));
#else
  compiler->createDiagnostics(consumer.release());
  compiler->createSourceManager(*compiler->createFileManager(files));
#endif
  return compiler;
}

}  // namespace stratify::frontend
