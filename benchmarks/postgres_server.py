"""A PostgreSQL server of our own on loopback, for the benchmark and the tests."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ADMIN, PASSWORD = "admin", "adm1n-s3cr3t"


def programs_folder() -> Path | None:
    """Return the folder that has initdb and pg_ctl, which Debian keeps off the path."""
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].parent if found else None


def _is_root() -> bool:
    return getattr(os, "geteuid", lambda: None)() == 0


@dataclass(frozen=True)
class PostgresServer:
    programs: Path
    folder: Path
    port: int

    def url(self, database: str = "postgres", user: str = ADMIN, password: str = PASSWORD) -> str:
        login = f"{user}:{password}" if password else user
        return f"postgresql://{login}@127.0.0.1:{self.port}/{database}"

    def call(self, program: str, *arguments: str) -> None:
        as_user = ["runuser", "-u", "postgres", "--"] if _is_root() else []  # it refuses root
        command = [*as_user, str(self.programs / program), "-D", "data", *arguments]
        subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def start(self) -> None:
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        self.call("pg_ctl", "start", "--wait", "--log", "server.log", "-o", options)

    def stop(self) -> None:
        self.call("pg_ctl", "stop", "--wait", "--mode", "fast")


@contextmanager
def running_postgres(programs: Path) -> Iterator[PostgresServer]:
    """Yield a new server with PostgreSQL's default settings, which asks for passwords."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    with tempfile.TemporaryDirectory(prefix="fxtail-postgres-") as name:
        server = PostgresServer(programs, Path(name), port)
        (server.folder / "password").write_text(PASSWORD, encoding="utf-8")
        if _is_root():
            shutil.chown(server.folder, "postgres")
        login = ("--username", ADMIN, "--pwfile", "password", "--auth", "scram-sha-256")
        server.call("initdb", *login, "--encoding", "UTF8", "--locale", "C", "--no-sync")
        server.start()
        try:
            yield server
        finally:
            server.stop()
