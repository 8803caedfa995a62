"""Headless Firefox, through its Marionette protocol, since Debian has no geckodriver."""

import json
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest
from commands import wait_until

MARIONETTE = ("127.0.0.1", 2828)


class Firefox:
    def __init__(self, connection):
        self._stream = connection.makefile("rwb")
        self._read()  # its greeting
        self.ask("NewSession")

    def ask(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        *_, error, result = self._read()
        assert not error, error
        return result.get("value")

    def execute_script(self, script):
        return self.ask("ExecuteScript", script=script, args=[])

    def element(self, name):
        [reference] = self.ask("FindElement", using="css selector", value=f"#{name}").values()
        return reference

    def _read(self):
        length = b""
        while (byte := self._stream.read(1)).isdigit():
            length += byte
        return json.loads(self._stream.read(int(length)))


@contextmanager
def firefox(profile):
    """For an `isolated` test only: it takes a fixed port, and would call its makers' servers."""
    binary = shutil.which("firefox-esr") or shutil.which("firefox")
    if not binary:
        pytest.skip("needs Firefox")
    profile.mkdir()
    command = [binary, "--headless", "--marionette", "--no-remote", "--profile", profile]

    def connection():
        with suppress(ConnectionRefusedError):
            return socket.create_connection(MARIONETTE, 120)

    with subprocess.Popen(command, env={"HOME": profile, "PATH": "/usr/bin:/bin"}) as process:
        try:
            with wait_until(connection) as opened:
                yield Firefox(opened)
        finally:
            process.terminate()
