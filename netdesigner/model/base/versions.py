"""The versions of the file format."""

from typing import NamedTuple


class Version(NamedTuple):
    """Versions compare part by part. Those after 2.1 are whole numbers."""

    major: int
    minor: int = 0

    @classmethod
    def written_as(cls, number: float) -> "Version":
        """The version that a file's number stands for, whether or not there is such a one."""
        major, _, minor = f"{number:.9f}".rstrip("0").partition(".")
        # In 2.01 the minor part is no 1, so it becomes one that no version has.
        return cls(int(major), int(minor or 0) * (-1 if minor.startswith("0") else 1))

    @property
    def number(self) -> float:
        """As a file writes it."""
        return float(str(self)) if self.minor else self.major

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}" if self.minor else str(self.major)


# Version 2.1 adds one key to version 2. Releases that would pass over it refuse the file.
VERSIONS = V1, V2, V2_1, V3 = Version(1), Version(2), Version(2, 1), Version(3)
LATEST_VERSION = VERSIONS[-1]
