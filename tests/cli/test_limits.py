"""A budget that leaves an alarm is named, and more effort lifts it."""

from session import Session

HEAD = "#include <assert.h>\nint input(void);\n"


def counters(count: int) -> tuple[str, str, str]:
    """Declares so many counters, steps them together, and asserts a relation among all."""
    names = [f"x{index}" for index in range(count)]
    return (f"int {', '.join(f'{name} = 0' for name in names)};", " ".join(f"{name}++;" for name in names),
            f"assert({' + '.join(names[1:])} == {count - 1} * x0);")


class Limits(Session):
    def expect_limit(self, name: str, function: str, text: str) -> None:
        self.write("main.c", HEAD + text)
        words = ["check", "main.c", "--checks", "assertion", "--no-counterexamples"]
        limits = self.report(*words, status=1)["limits"]
        self.assertIn((name, function), [(limit["name"], limit["function"]) for limit in limits])
        self.assertEqual(self.report(*words, "--effort", "5")["limits"], [])

    def test_variables_of_a_slice(self) -> None:
        declare, step, claim = counters(36)
        self.expect_limit("variables of a slice", "main",
                          f"int main(void) {{ {declare} while (input() && x0 < 1000000) {{ {step} }} {claim} }}")

    def test_globals_of_a_contract(self) -> None:
        declare, step, claim = counters(7)
        self.expect_limit("globals of a contract", "walk",
                          f"{declare} void walk(void) {{ {claim} if (input() && x0 < 1000000) {{ {step} walk(); }} }}"
                          "int main(void) { walk(); }")

    def test_calls_of_a_function(self) -> None:
        calls = "n = input(); walk(n, n); " * 30
        self.expect_limit("calls of a function with a contract", "walk",
                          "void walk(int a, int b) { assert(a == b); if (a > 0 && input()) walk(a - 1, b - 1); }"
                          f"int main(void) {{ int n; {calls} }}")
