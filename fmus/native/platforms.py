"""The platforms that native FMUs are built for."""

import platform
import sys
from dataclasses import dataclass

DEFAULT = "linux64", "win64"
HOST = "host"


@dataclass(frozen=True)
class Platform:
    """A processor and a system. `cpu` is the oldest that the binary runs on, in LLVM's words."""

    machine: str
    system: str
    cpu: str
    is_tested: bool = True

    @property
    def triple(self) -> str:
        systems = {"linux": "unknown-linux-gnu", "windows": "pc-windows-gnu"}
        return f"{self.machine}-{systems.get(self.system, 'apple-macosx11.0')}"

    @property
    def zig_target(self) -> str:
        systems = {"linux": "linux-gnu.2.17", "windows": "windows-gnu", "darwin": "macos.11.0"}
        return f"{self.machine}-{systems[self.system]}"

    @property
    def suffix(self) -> str:
        return {"linux": ".so", "windows": ".dll", "darwin": ".dylib"}[self.system]

    def folder(self, fmi: int) -> str:
        """Under binaries/. FMI 2 names none for ARM, so its hosts use those of FMI 3."""
        if fmi == 2 and self.machine == "x86_64":
            return {"windows": "win"}.get(self.system, self.system) + "64"
        return f"{self.machine}-{self.system}"


# x86-64-v2 is every processor since 2009 or so. Small ones were still sold without AVX in 2020.
PLATFORMS = {
    "linux64": Platform("x86_64", "linux", "x86-64-v2"),
    "win64": Platform("x86_64", "windows", "x86-64-v2"),
    "darwin64": Platform("x86_64", "darwin", "x86-64-v2", is_tested=False),
    "aarch64-darwin": Platform("aarch64", "darwin", "apple-m1", is_tested=False),
    "aarch64-linux": Platform("aarch64", "linux", "generic", is_tested=False),
}


def find_platform(name: str) -> Platform | None:
    """By either version's name for it. HOST is this very processor, with all its instructions."""
    if name == HOST:
        machine = platform.machine().lower()
        machine = {"amd64": "x86_64", "arm64": "aarch64"}.get(machine, machine)
        like = find_platform(f"{machine}-{sys.platform.replace('win32', 'windows')}")
        return like and Platform(like.machine, like.system, HOST, like.is_tested)
    return next((own for own in PLATFORMS.values() if name in (own.folder(2), own.folder(3))), None)
