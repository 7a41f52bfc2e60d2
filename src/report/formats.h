#pragma once

#include <string>

#include "report/report.h"

/// Each output format has a file of its own.
namespace stratify::report {

struct TextStyle {
  bool colour = false;
  bool is_verbose = false;       ///< Also list the safe checks, and every function that is not reached.
  bool shows_all = false;        ///< Leave no alarm out, however many there are.
  bool is_for_terminal = false;  ///< Of many alarms, show only the first of each of the main causes.
};

std::string to_text(const Report& report, const TextStyle& style);
std::string to_json(const Report& report);
/// Everything in the report, with the source text, on one line: the data of the HTML page.
std::string to_page_json(const Report& report);
/// SARIF 2.1.0.
std::string to_sarif(const Report& report);
/// One page that needs no other file.
std::string to_html(const Report& report);
/// The source with loop annotations, for Frama-C's WP.
std::string to_acsl(const Report& report);
/// An SV-COMP correctness witness, version 2.0.
std::string to_witness(const Report& report);
/// Dependencies and strata, for Graphviz.
std::string to_dot(const Report& report);

}  // namespace stratify::report
