#pragma once

#include <clang/Basic/Version.h>

// Where each version of Clang keeps the table of its driver's options.
#if CLANG_VERSION_MAJOR >= 22
#include <clang/Options/Options.h>
namespace stratify::frontend {
namespace driver = clang;
}
#else
#include <clang/Driver/Options.h>
namespace stratify::frontend {
namespace driver = clang::driver;
}
#endif
