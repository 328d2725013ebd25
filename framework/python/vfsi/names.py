"""Look-ups whose failure says what there is."""
import difflib
from typing import Dict, Iterable, TypeVar

T = TypeVar("T")


class UnknownName(KeyError):
    def __init__(self, kind: str, name: object, known: Iterable[str]) -> None:
        self.kind, self.name, self.known = kind, name, list(known)
        super().__init__(kind, name, self.known)

    def __str__(self) -> str:
        near = difflib.get_close_matches(str(self.name), self.known, n=1)
        advice = f"did you mean '{near[0]}'?" if near else f"there are: {', '.join(self.known) or 'none'}"
        return f"there is no {self.kind} {self.name!r}; {advice}"


class Named(Dict[str, T]):
    kind = "name"

    def of(self, kind: str) -> "Named[T]":
        self.kind = kind
        return self

    def __missing__(self, name: str) -> T:
        raise UnknownName(self.kind, name, self)
