"""Talks to the program built from server.cpp."""

import select
import subprocess
from pathlib import Path

SECONDS = 120


class Client:
    """Starts the server when it is needed, and again after it has crashed or hung."""

    def __init__(self, server: Path, folder: Path) -> None:
        self.server = server
        self.folder = folder
        self.messages = folder / "messages"
        self.process: subprocess.Popen[str] | None = None

    def close(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
        self.process = None

    def run(self, arguments: list[str]) -> tuple[int, str]:
        """The exit status and standard error. Raises `TimeoutError`."""
        self.messages.write_text("")
        if not self.process:
            with self.messages.open("a") as messages:
                self.process = subprocess.Popen([self.server], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                                stderr=messages, text=True)
        assert self.process.stdin and self.process.stdout
        print("\t".join(arguments), file=self.process.stdin, flush=True)
        if not select.select([self.process.stdout], [], [], SECONDS)[0]:
            self.close()
            raise TimeoutError(f"takes over {SECONDS} s")
        answer = self.process.stdout.readline()
        status = int(answer) if answer else self.process.wait()
        if not answer:
            self.close()
        return status, self.messages.read_text(errors="replace")
